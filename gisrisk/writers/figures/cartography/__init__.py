"""The parts that all the maps are drawn from."""
