"""Hospital beds: `beds`, `bed-forecast` and `severity`."""
