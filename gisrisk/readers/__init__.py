"""Files and GeoDataFrames in, a validated site out.

A reader for a new file format goes in `formats`, and is listed in `formats.datasets.READERS`.
"""
