"""How a chart says which of its traces a pinned scenario or a band belongs beside."""

from mitooshi.layouts.parts.figures import Part

_ASIDE = "aside"


def own(trace: Part, table: str, column: str) -> Part:
    """It draws this column for the settings on the controls."""
    return trace | {"meta": f"{table}.{column}"}


def aside(trace: Part) -> Part:
    """It gives way when pins or a band need the room."""
    return trace | {"meta": _ASIDE}


def is_aside(trace: Part) -> bool:
    return trace.get("meta") == _ASIDE


def source(trace: Part) -> tuple[str, str] | None:
    """The table and column of an `own` trace."""
    table, dot, column = str(trace.get("meta", "")).partition(".")
    return (table, column) if dot else None
