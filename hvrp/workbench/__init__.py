"""Judges a family of inequalities by the solutions of tiny instances."""
