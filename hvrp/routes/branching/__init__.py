"""How a node is split: the ways, and the choice among them."""
