"""Compare, what matters, ranges and ask backwards, for any analysis that declares them."""

from mitooshi.analyses.exploring.declaration import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.exploring.explorable import explorable

__all__ = ["Exploration", "Metric", "Runs", "Span", "Sweep", "Varied", "explorable"]
