"""Talks: their steps, the bar over a presented step, the handout, and what followers see."""
