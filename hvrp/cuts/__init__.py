"""Separation for sets of any size, the fleet polytope, and the paper's integer programs."""
