"""The tasks of the search, and who works when."""
