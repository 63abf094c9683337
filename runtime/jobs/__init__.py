"""Background jobs: each is computed once, outside the server, for all who wait for it."""
