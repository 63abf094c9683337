"""Variants and vaccination, after Saito (2021)."""
