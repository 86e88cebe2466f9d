"""Brings the layers into one coordinate reference system (CRS), and checks that they lie where they should."""
