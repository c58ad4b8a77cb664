"""The two ways through a state space: exhaustive, and as a beam."""
