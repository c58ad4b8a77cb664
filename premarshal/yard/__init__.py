"""Many bays on many cores or machines. Internal; the entry is `premarshal.solve_many`."""
