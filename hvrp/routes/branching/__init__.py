"""Branching: the kinds of decision, and the choice among them."""
