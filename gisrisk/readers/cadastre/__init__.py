"""Reads land parcels from the files that Rosreestr issues. `collection.read_cadastre` is the entry point."""
