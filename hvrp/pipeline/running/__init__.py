"""Starts Snakemake and its jobs, and shows how they fare."""
