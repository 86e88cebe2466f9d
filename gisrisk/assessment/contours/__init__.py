"""Isolines of potential risk, traced from a stream of tiles."""
