"""Compare, what matters, ranges and ask backwards, for any analysis that declares them."""

from analyses.exploring.declaration import Exploration, Figure, Runs, Span, Sweep, Varied
from analyses.exploring.explorable import explorable

__all__ = ["Exploration", "Figure", "Runs", "Span", "Sweep", "Varied", "explorable"]
