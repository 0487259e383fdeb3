"""The passes, and the way from a DAG to a request and from a plan back. Start at `routing`."""
