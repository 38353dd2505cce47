"""Judges a user's formulation: its integer points must be the solutions, at their true cost."""
