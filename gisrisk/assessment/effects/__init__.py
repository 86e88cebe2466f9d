"""The physical effects of single scenarios: hazard zones and rasters of consequences."""
