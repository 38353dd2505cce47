"""The public calls, which put the other parts together."""
