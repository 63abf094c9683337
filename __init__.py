"""Epidemic scenarios and forecasts: `mitooshi.run` gives a result, and `mitooshi.read` counts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mitooshi.api import AnalysisResult, InputError, read, run

__all__ = ["AnalysisResult", "InputError", "read", "run"]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that `import mitooshi.models` loads only the mathematics."""
    if name in __all__:
        return getattr(import_module("mitooshi.api"), name)
    raise AttributeError(f"module 'mitooshi' has no attribute {name!r}")
