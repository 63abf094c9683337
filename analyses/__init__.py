"""One declaration per analysis, in a folder for each family."""
