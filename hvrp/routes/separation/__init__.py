"""Finds the cuts that a solution of the master violates."""
