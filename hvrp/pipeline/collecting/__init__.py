"""Gathers the result files of a study."""
