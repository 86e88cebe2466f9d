"""How much comes out of a hole or a ruptured vessel, and how much of it enters the air."""
