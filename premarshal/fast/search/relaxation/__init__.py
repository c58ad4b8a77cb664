"""The relaxed problems and their bounds."""
