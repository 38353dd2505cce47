"""The bound from routes: column generation, cuts, and branching on the fleet."""
