"""Stock lists: a container a line. The steps run one way: cells, columns, values, places, bays.

No step guesses cell by cell. Each decides once for a whole column, and says so in the table's notes
or asks.
"""
