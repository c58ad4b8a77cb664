"""Read work orders and plans back: to check them, to compare them, or as results."""
