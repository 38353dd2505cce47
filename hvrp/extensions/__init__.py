"""What the paper left open: larger sets, a stronger bound, and integer solutions."""
