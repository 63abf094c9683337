"""The mathematics: NumPy arrays in and out, with no files, pandas or web code."""
