"""Finding, among all the files in view, those that answer a query."""

from mitooshi.datasets.library.library import Library

__all__ = ["Library"]
