"""Links that ask a plan a ready question."""

from collections.abc import Mapping
from datetime import timedelta

from mitooshi.analyses.core.specs import link_text
from mitooshi.datasets.sample.outbreak import FIRST_DAY

THREE_WEEKS_IN = {"dataset": "sample", "as_of": FIRST_DAY + timedelta(20)}


def compared(values: Mapping[str, object], change: Mapping[str, object]) -> dict[str, object]:
    """These values, pinned as they are and with a change."""

    def pin(given: Mapping[str, object]) -> str:
        return ",".join(f"{name}:{link_text(at)}" for name, at in given.items() if at is not None)

    return {**values, "pin1": pin(values), "pin2": pin({**values, **change})}


def now_or_later(start: Mapping[str, object], cut: float) -> dict[str, object]:
    """The same lasting measures from day 0 and from day 14, over half a year."""
    now = {**start, "measure_cut": cut, "days": 180}
    return compared(now, {"measure_start": 14}) | {"outcome": "peak_hospitalised"}
