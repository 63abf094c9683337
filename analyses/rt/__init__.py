"""The reproduction number and what follows from it, after Nishiura (2021)."""
