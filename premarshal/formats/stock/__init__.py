"""Stock lists: tables with a container on each line. They are read in three steps.

1. `infer`: a table and what the user stated give a `Schema`. All guessing is done here, once for a
   whole column. Where several readings fit, it takes one that is safe under all, or it asks.
2. `parse`: the table and its schema give a record for each container. Nothing is guessed.
3. `assemble`: the records give bays.
"""
