"""Gets at the bytes and text of a file safely: encodings, archives, size limits and no network."""
