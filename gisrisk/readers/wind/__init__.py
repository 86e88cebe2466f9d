"""Reads the project's wind rose."""
