"""The steps that turn the results into files for people."""
