"""The charts of “New outbreak”."""
