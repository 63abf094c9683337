"""Slow analyses: each is computed once, apart from the pages, for all who wait for it."""
