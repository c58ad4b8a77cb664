"""A small learned estimate of the moves to come. It steers the beam; no proof depends on it."""
