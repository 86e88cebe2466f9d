"""What every reader needs, whatever the format: encodings, archives, size limits, and no use of the network."""
