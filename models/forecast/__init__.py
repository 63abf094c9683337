"""Forecasts of weekly cases, and their track record."""
