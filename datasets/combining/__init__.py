"""Many files, or the editions of a data set, as one table."""
