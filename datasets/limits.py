"""How much one file may hold."""

from typing import Literal

from datasets.problems import ReadingError
from locales import message

Limit = Literal["bytes", "unpacked_bytes", "values", "regions", "years"]
LIMITS: dict[Limit, int] = {
    "bytes": 20_000_000,
    "unpacked_bytes": 200_000_000,
    "values": 2_000_000,
    "regions": 2_000,
    "years": 30,
}


def enforce(limit: Limit, amount: float) -> None:
    if amount > LIMITS[limit]:
        most = LIMITS[limit] // 1_000_000 if limit.endswith("bytes") else LIMITS[limit]
        raise ReadingError(message(f"data.limit.{limit}", most=most))
