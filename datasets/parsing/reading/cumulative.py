"""Running totals, turned into new counts."""

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

# Daily counts do not rise this often without ever falling; corrections to a total are rarer.
_TELLING_RISES = 10
_SUSPECT_RISES = 4
_MOST_FALLS_PER_RISE = 0.05


def as_new_counts(table: CurveTable, page: Sheet, plan: Plan) -> CurveTable:
    flows = {
        value.measure or plan.key.measure: value
        for value in plan.values
        if (measure := MEASURES.get(value.measure or plan.key.measure)) and measure.nature == "flow"
    }
    rows = {name: _rows(table, plan, value) for name, value in flows.items()}
    rising = {name for name in flows if only_rises(table.values[rows[name]])}
    stated = page.options.cumulative
    if stated is None and _are_new_positives(table, flows):
        del flows["positive"]
    for name, value in flows.items():
        curves = table.values[rows[name]]
        if stated is None:
            cumulative = bool(value.cumulative)
            if _contradicts(value, curves, name in rising):
                place = page.place(plan.header, plan.header + 1, plan.index(page, value.column))
                cause = "not_cumulative" if cumulative else "cumulative"
                raise problem(cause, choices_of("cumulative", "true", "false"), place=place)
        else:
            # A file may set running totals of one thing beside new counts of another.
            cumulative = stated and (name in rising or bool(value.cumulative) or not rising)
        label = message(f"data.measure.{name}")
        if cumulative:
            table = table.with_values(rows[name], _differences(curves))
            table = table.with_note(message("data.note.cumulative", measure=label))
        elif stated is None and value.cumulative is None and only_rises(curves, _SUSPECT_RISES):
            table = table.with_note(message("data.note.only_rises", measure=label))
    return table


def _are_new_positives(table: CurveTable, flows: dict[str, Value]) -> bool:
    """A spreading variant's positives keep rising. Within new tests, they are new counts too."""
    tested, positive = (table.values[table.rows(name)] for name in ("tested", "positive"))
    if not flows.keys() >= {"tested", "positive"} or tested.shape != positive.shape:
        return False
    if flows["tested"].cumulative or flows["positive"].cumulative:
        return False
    return not only_rises(tested, _SUSPECT_RISES) and not (positive > tested).any()


def only_rises(curves: Floats, least: int = _TELLING_RISES) -> bool:
    rises, falls = _rises_and_falls(curves)
    longest = (np.diff(curves) > 0).sum(axis=1).max(initial=0)
    return bool(longest >= least and falls <= _MOST_FALLS_PER_RISE * rises)


def _rows(table: CurveTable, plan: Plan, value: Value) -> list[int]:
    by_row = value.measure is None and any(label.dimension == "measure" for label in plan.labels)
    return table.rows(*table.measures) if by_row else table.rows(value.measure or plan.key.measure)


def _contradicts(value: Value, curves: Floats, rising: bool) -> bool:
    if value.cumulative is None:
        return rising and not all(map(_grows_steadily, curves))
    rises, falls = _rises_and_falls(curves) if value.cumulative else (0, 0)
    return falls > max(2, rises / 3)


def _rises_and_falls(curves: Floats) -> tuple[int, int]:
    changes = np.diff(curves)
    return int(np.count_nonzero(changes > 0)), int(np.count_nonzero(changes < 0))


def _grows_steadily(curve: Floats) -> bool:
    """Exact exponential growth has the same rate on either reading, so a warning is enough."""
    times = np.flatnonzero(curve > 0)
    if len(times) < 3:
        return True
    counts = curve[times]
    line = np.polynomial.Polynomial.fit(times, np.log(counts), 1, w=np.sqrt(counts / counts.max()))
    fitted = np.exp(np.minimum(line(times), 50))
    return bool(np.all(np.abs(fitted - counts) <= 1 + 0.01 * counts))


def _differences(totals: Floats) -> Floats:
    """The first total, and one after a gap, cover an unknown stretch and so give no count."""
    before = np.where(totals[:, :1] == 0, 0, np.nan)
    return np.diff(totals, prepend=before)
