"""Reaching a server, shared or embedded. Start at `client`."""
