"""What sentinel counts add to a chart: the change of sites, alert lines and earlier seasons."""

import numpy as np

from mitooshi.analyses.core import Result, where
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, level, line
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.sentinel.this_week import chance_text
from mitooshi.models.arrays import ONE_DAY

_SEASONS = ((palette.GREEN, "dash"), (palette.PURPLE, "dot"), (palette.GREY, "dashdot"))
_LINES = {"advisory": palette.ORANGE, "warning_end": palette.LIMIT, "warning": palette.VERMILION}
_FARTHEST = 4  # The axis reaches up to a line that is within this many times the highest value.


def site_change(t: Translator, result: Result, first: np.datetime64) -> list[Part]:
    """A line at the start of the first week with fewer sites, if a chart from `first` has it."""
    changed = result.summary.get("sites_changed")
    if changed is None or (day := np.datetime64(changed) - 6 * ONE_DAY) < first:
        return []
    drawn = level(0, t("sentinel.chart.sites_changed"), xref="x", yref="y domain", y1=1)
    drawn["label"] |= {"textposition": "end", "textangle": 0, "yanchor": "top"}
    return [drawn | {"x0": str(day), "x1": str(day)}]


def earlier_seasons(t: Translator, result: Result) -> list[Part]:
    table, traces = result.tables.get("earlier_seasons", {}), []
    for back in dict.fromkeys(table["years_back"].tolist() if table else ()):
        rows, name = where(table, years_back=back), t(f"sentinel.chart.years_back_{back}")
        traces.append(line(rows["date"], rows["cases"], name, *_SEASONS[back - 1], width=1.5))
    return traces


def alert_lines(t: Translator, result: Result) -> list[Part]:
    """The end of a warning is drawn only while one stands."""
    lines = {}
    for name, rate in _alerts(result).items():
        if name != "warning_end" or result.summary["level"] == "warning":
            lines[rate] = drawn = level(rate, t(f"sentinel.chart.{name}", rate=f"{rate:g}"))
            drawn["line"] |= {"color": _LINES[name], "width": 1.4, "dash": "solid"}
    return list(lines.values())


def alerts_in_view(result: Result, highest: float) -> list[float]:
    """A line far above the counts would flatten them. The note still gives it."""
    return [rate for rate in _alerts(result).values() if rate <= _FARTHEST * highest]


def alert_note(t: Translator, result: Result) -> list[str]:
    if not (table := result.tables.get("alerts")):
        return []
    standing = result.summary["level"]
    return [
        t(f"sentinel.note.{name}_stands", rate=f"{rate:g}")
        if name == standing
        else t(f"sentinel.note.{name}", rate=f"{rate:g}", chance=chance_text(chance))
        for name, rate, chance in zip(*table.values(), strict=True)
        if name == standing or (standing != "warning" and not np.isnan(chance))
    ]


def _alerts(result: Result) -> dict[str, float]:
    table = result.tables.get("alerts")
    return dict(zip(table["level"].tolist(), table["per_site"], strict=True)) if table else {}
