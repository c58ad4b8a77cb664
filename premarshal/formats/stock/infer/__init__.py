"""The first step: a table and what the user stated give a schema. `schema.py` runs the others."""
