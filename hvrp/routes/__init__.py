"""The bound from routes: branch, cut and price."""
