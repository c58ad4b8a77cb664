"""What every solver works with: the problem, its costs and limits, and the best found so far."""
