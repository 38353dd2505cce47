"""Lists the jobs that a configuration asks for: their commands, files and resources."""
