"""What an initiating event releases: its phase, its rate, and the pool that it makes."""
