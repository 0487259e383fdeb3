"""The crosstalk table and its stored forms. Start at `table`."""
