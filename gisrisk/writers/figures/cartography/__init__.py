"""The parts of map.png."""
