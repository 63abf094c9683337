"""A new outbreak: estimates from its first weeks, and a scenario of its next two years."""
