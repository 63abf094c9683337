"""Running analyses: the runner, the result caches and background jobs."""
