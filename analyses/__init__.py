"""One declaration per analysis, and the runner that serves every door."""
