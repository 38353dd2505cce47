"""Good routes, from PyVRP and set partitioning."""
