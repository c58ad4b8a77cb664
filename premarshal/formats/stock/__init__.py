"""Stock lists: tables with a container on each line.

The steps run one way: cells, columns, the values (priorities, places, lengths, marks), containers
and bays. No step guesses cell by cell. Each decides once for a whole column; where several readings
fit, it takes the one that is safe under all of them and says so in a note, or it asks.
"""
