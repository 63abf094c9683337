"""The vaccine-pass page."""
