"""A new outbreak: what its first weeks tell, and a plan for its next two years."""
