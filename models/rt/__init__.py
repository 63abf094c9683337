"""Estimators of the reproduction number, and what is derived from them."""
