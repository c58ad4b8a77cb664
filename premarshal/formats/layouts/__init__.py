"""Formats that draw or list a bay stack by stack."""
