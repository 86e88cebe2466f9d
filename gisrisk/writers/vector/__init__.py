"""Writes layers to GeoPackages, and tables to spreadsheets."""
