"""Devices by name, and from files."""
