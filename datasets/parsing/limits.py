"""How much one file may hold."""

import math
from typing import Literal

from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.locales import message

Limit = Literal[
    "bytes", "unpacked_bytes", "values", "rows", "cells", "columns", "regions", "groups", "years"
]
LIMITS: dict[Limit, int] = {
    "bytes": 100_000_000,
    "unpacked_bytes": 200_000_000,
    "values": 10_000_000,  # counts, with the gaps between them; labels and unused columns are free
    "rows": 11_000_000,
    "cells": 6_000_000,  # of a workbook or of JSON, whose parsers hold every cell at once
    "columns": 16_384,  # as in Excel
    "regions": 2_000,
    "groups": 2_000,
    "years": 30,
}


class LimitError(ReadingError):
    """The file is too large, and no reading option can change that."""


def enforce(limit: Limit, amount: float, *, at_least: bool = False) -> None:
    """`at_least` is for an amount that was measured on a part of the file."""
    if amount <= LIMITS[limit]:
        return
    unit = 1_000_000 if limit.endswith("bytes") else 1
    most, found = LIMITS[limit] // unit, math.ceil(amount / unit)
    excess = message(
        f"data.limit.{'at_least' if at_least else 'exactly'}",
        found=message(f"data.limit.{'megabytes' if unit > 1 else 'number'}", number=found),
        over=message(f"data.limit.{'megabytes' if unit > 1 else 'number'}", number=found - most),
    )
    cause = message(f"data.limit.{limit}", most=most)
    raise LimitError(message("data.limit.exceeded", limit=cause, excess=excess))
