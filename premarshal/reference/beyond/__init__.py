"""Plain definitions and brute force for what is NOT in the paper. They are the tests' oracles."""
