"""The `quell` command."""
