"""Recomputes published calculations. `gisrisk verify`, the tests and the manual all use these cases."""
