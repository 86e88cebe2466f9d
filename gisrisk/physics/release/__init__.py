"""How much comes out of a hole or a burst shell, and how much of it enters the air."""
