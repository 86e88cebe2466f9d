"""Writes summary.json, for scripts."""
