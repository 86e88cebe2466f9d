"""Checks of the input that no single field can make."""
