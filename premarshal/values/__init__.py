"""Numbers, dates, weights and labels as people write them.

A file's cells are read with these, and so is what a user types to compare with them, such as
`until`. They know nothing of bays or files, and raise nothing: what cannot be read is None.
"""
