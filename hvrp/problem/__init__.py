"""The instance, its preprocessing, routes and their check, and the stored results."""
