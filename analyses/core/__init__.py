"""What every analysis is made of, and how it is run, cached, linked to and exported."""

from analyses.core.declaration import Analysis, Comparison, Context, Domain, Request
from analyses.core.kinds import Choice, Day, Integer, Name, Number, Preset, Several, Switch
from analyses.core.parameters import Parameters
from analyses.core.result import DataUsed, Result, Table, known, long_table, stack, where

__all__ = [
    "Analysis",
    "Choice",
    "Comparison",
    "Context",
    "DataUsed",
    "Day",
    "Domain",
    "Integer",
    "Name",
    "Number",
    "Parameters",
    "Preset",
    "Request",
    "Result",
    "Several",
    "Switch",
    "Table",
    "known",
    "long_table",
    "stack",
    "where",
]
