"""The real problem with the cut of every stack chosen first, which allows stronger bounds."""
