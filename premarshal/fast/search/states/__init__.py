"""Bays as arrays, with their moves and bounds."""
