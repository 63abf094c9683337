"""How much one file may hold."""

from typing import Literal

from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.locales import message

Limit = Literal["bytes", "unpacked_bytes", "values", "columns", "regions", "groups", "years"]
LIMITS: dict[Limit, int] = {
    "bytes": 20_000_000,
    "unpacked_bytes": 200_000_000,
    "values": 2_000_000,
    "columns": 16_384,  # as in Excel
    "regions": 2_000,
    "groups": 2_000,
    "years": 30,
}


def enforce(limit: Limit, amount: float) -> None:
    if amount > LIMITS[limit]:
        most = LIMITS[limit] // 1_000_000 if limit.endswith("bytes") else LIMITS[limit]
        raise ReadingError(message(f"data.limit.{limit}", most=most))
