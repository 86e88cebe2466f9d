"""What an event lets out: its phase, its rate, and the pool that it makes."""
