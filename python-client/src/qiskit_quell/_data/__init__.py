"""Results as plain values, which reports read. The public classes add files and display to them."""
