"""Finds the routes that the master's duals make attractive."""
