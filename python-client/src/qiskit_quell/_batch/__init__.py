"""Many circuits for one device."""
