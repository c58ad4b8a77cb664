"""Plans that are built, not searched for."""
