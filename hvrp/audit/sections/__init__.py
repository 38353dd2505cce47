"""The claims, in the paper's order and in our words, each with its check."""
