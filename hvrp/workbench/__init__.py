"""Judges a family of inequalities, or a formulation, by the solutions of tiny instances."""
