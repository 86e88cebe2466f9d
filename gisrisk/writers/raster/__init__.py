"""Writes rasters as Cloud-optimised GeoTIFF."""
