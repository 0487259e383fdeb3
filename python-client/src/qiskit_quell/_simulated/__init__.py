"""A simulated chip with crosstalk."""
