"""The home page. Its figures follow it in requests of their own, so that it opens at once."""
