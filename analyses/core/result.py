"""What an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.inputs import DataUsed
from mitooshi.datasets.sources import Source, publisher_label
from mitooshi.locales import Message, message

Table = Mapping[str, NDArray[Any]]
"""Columns of one length. What is unknown is NaN, NaT or None."""


@dataclass(frozen=True)
class Result:
    answer: Message
    """One plain sentence that says what was found."""
    summary: Mapping[str, Any]
    """Plain Python values; None for what is unknown."""
    tables: Mapping[str, Table]
    """The first is the one that a CSV holds unless another is named."""
    warnings: tuple[Message, ...] = ()
    data: DataUsed = field(default_factory=DataUsed)
    findings: Mapping[str, Message] = field(default_factory=dict)
    """A sentence for each further question that was asked, such as a comparison."""


def origin_message(data: DataUsed) -> Message:
    """Where the numbers came from, in a few words."""
    if data.origin == "upload" and not data.sources:
        return message("origin.typed")
    if data.last_day is None or data.origin == "sample":
        return message(f"origin.{data.origin}")
    return message("origin.dated", origin=message(f"origin.{data.origin}"), day=data.last_day)


def source_message(source: Source) -> Message:
    """Who published a file, and whether this is their own copy."""
    provenance = message(f"data.provenance.{source.provenance}")
    if not source.publisher:
        return provenance
    return message(
        "origin.published_by", publisher=publisher_label(source.publisher), provenance=provenance
    )


def long_table(**columns: Any) -> Table:
    """Broadcast columns against each other and flatten them, the last axis running fastest."""
    arrays = np.broadcast_arrays(*columns.values())
    return {name: np.ravel(array) for name, array in zip(columns, arrays, strict=True)}


def stack(*tables: Table) -> Table:
    """The rows of tables that have the same columns, one table after another."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def where(table: Table, **values: object) -> Table:
    """The rows in which each named column has the given value."""
    chosen = np.logical_and.reduce([table[name] == value for name, value in values.items()])
    return {name: column[chosen] for name, column in table.items()}


def known(value: Any) -> float | None:
    """A number for a summary: None in place of NaN or infinity."""
    return float(value) if np.isfinite(value) else None
