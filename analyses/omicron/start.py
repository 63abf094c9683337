"""A start other than the published one, with what a result says of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mitooshi.analyses.core import Table
from mitooshi.analyses.inputs import DataUsed
from mitooshi.locales import Message
from mitooshi.models.omicron import Calibration

FEW_PATIENTS, FEW_CASES = 5, 20
"""Fewer make a rate, or two weeks' growth, mostly chance."""


@dataclass(frozen=True)
class OmicronStart:
    place: Calibration
    brn: float
    """Of the resident variant, which takes Delta's part."""
    name: Message | list[Message | str]
    unknown: tuple[str, ...]
    """The measures that this start cannot give."""
    summary: Mapping[str, Any]
    tables: Mapping[str, Table]
    warnings: tuple[Message, ...]
    data: DataUsed
    doubted_brn: float | None = None
    """What recent cases suggest for `brn`, where the two are far apart."""
    unfit: Message | None = None
    """Why its patients cannot be projected, if they cannot."""
    provisos: tuple[Message, ...] = ()
