"""The fire in a room, its doses, and the escape from it."""
