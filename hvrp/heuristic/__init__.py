"""Good routes, from ruin and recreate, and from set partitioning."""
