"""Checks the paper's claims one by one, and each reported bound by its certificate."""
