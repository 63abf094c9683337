"""The pages of `beds`, `bed-forecast` and `severity`."""
