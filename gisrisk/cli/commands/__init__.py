"""One module for each command. Help is in the catalogue, in cli/help.toml, and the rest in cli/terminal.toml."""
