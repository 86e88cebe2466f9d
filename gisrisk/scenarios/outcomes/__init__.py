"""The fires and explosions in which a release may end, each placed on the map as a footprint."""
