"""Reads a whole project: its settings, and the layers and wind that they name."""
