"""What users give and get: bays, cranes, aims and results, and the checker of plans."""
