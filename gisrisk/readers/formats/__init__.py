"""One reader for each file format. `datasets` chooses among them."""
