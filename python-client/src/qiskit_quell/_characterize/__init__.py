"""Measuring crosstalk: plan, circuits, jobs, fits and the table, in that order."""
