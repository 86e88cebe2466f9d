"""Which sources and scenarios contribute to a risk, and by how much."""
