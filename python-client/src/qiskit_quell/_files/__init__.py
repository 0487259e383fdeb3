"""Reading and writing users' files: sheets, circuits and devices."""
