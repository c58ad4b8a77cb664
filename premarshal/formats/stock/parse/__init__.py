"""The second step: a table and its schema give container records, with no guessing.

A *record* is the index of a line in the table's columns. The first step uses these functions too,
to see what follows from the part of the schema that it has so far.
"""
