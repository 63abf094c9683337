"""What every analysis is made of, and how it is linked to and exported."""

from mitooshi.analyses.core.declaration import (
    Analysis,
    Comparison,
    Context,
    Domain,
    Request,
    Resolved,
)
from mitooshi.analyses.core.parameters import Parameters
from mitooshi.analyses.core.result import Result, Table, known, long_table, stack, where
from mitooshi.analyses.core.specs import Choice, Day, Integer, Name, Number, Preset, Several, Switch

__all__ = [
    "Analysis",
    "Choice",
    "Comparison",
    "Context",
    "Day",
    "Domain",
    "Integer",
    "Name",
    "Number",
    "Parameters",
    "Preset",
    "Request",
    "Resolved",
    "Result",
    "Several",
    "Switch",
    "Table",
    "known",
    "long_table",
    "stack",
    "where",
]
