"""A module for each command: its help as the docstring, `EXAMPLE`, `add_arguments` and `run`."""
