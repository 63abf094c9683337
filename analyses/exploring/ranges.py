"""Ranges in place of values: the band of outcomes. It is no probability."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from mitooshi.analyses.core import Result, Table, known, long_table, stack
from mitooshi.analyses.exploring.declaration import Metric, Runs
from mitooshi.analyses.exploring.question import Question
from mitooshi.analyses.exploring.wording import parameter_label, setting_text
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, percent
from mitooshi.models.arrays import Floats

_LEVELS = {"lowest": 0, "lower_quarter": 0.25, "middle": 0.5, "upper_quarter": 0.75, "highest": 1}
_PRIMES = (2, 3, 5, 7, 11, 13)


def spread(runs: int, dimensions: int) -> Floats:
    """[run, dimension] in the unit cube: its corners, where extremes usually are, then Halton's
    sequence, which fills it evenly and needs no seed. (SciPy's would load all of scipy.stats.)
    """
    if dimensions == 1:
        return np.linspace(0, 1, runs)[:, None]
    corners = np.array(list(product((0.0, 1.0), repeat=dimensions)))
    index = np.arange(1, runs - len(corners) + 1)[:, None, None]
    base, place = np.array(_PRIMES[:dimensions])[:, None], np.arange(11)
    return np.vstack([corners, (index // base**place % base / base ** (place + 1.0)).sum(axis=-1)])


def over_ranges(question: Question, ranges: Mapping[str, tuple[float, float]], runs: int) -> Result:
    shares = spread(runs, len(ranges)).T
    varied = {
        name: np.clip(low * (1 - share) + high * share, low, high)
        for (name, (low, high)), share in zip(ranges.items(), shares, strict=True)
    }
    done = question.run(varied)
    figures = [
        figure
        for figure in question.exploration.outcomes
        if not np.isnan(done.values[figure.name]).all() or figure is question.outcome
    ]
    rows = {figure: _row(question, done, figure) for figure in figures}
    each_run = {figure.name: done.values[figure.name] for figure in figures}
    tables = {
        "ranges": stack(*(long_table(**row) for row in rows.values())),
        "band": _band(question, done),
        "runs": {"run": np.arange(1, runs + 1), **varied, **each_run},
    }
    chosen = rows[question.outcome]
    summary = {f"range_{name}": known(chosen[name]) for name in ("lowest", "highest", "share_over")}
    finding = _finding(question, ranges, chosen)
    return Result(finding, summary, tables, tuple(question.cautions("ranges", done)))


def _quantiles(values: Floats) -> dict[str, Floats]:
    """Over the runs that are known. `np.nanquantile` would loop over the days."""
    ordered, last = np.sort(values, axis=0), np.maximum((~np.isnan(values)).sum(axis=0) - 1, 0)
    places = np.multiply.outer(list(_LEVELS.values()), last)
    below, above = (
        np.take_along_axis(ordered, end(places).astype(int), axis=0) for end in (np.floor, np.ceil)
    )
    return dict(zip(_LEVELS, below + (above - below) * (places % 1), strict=True))


def _row(question: Question, done: Runs, figure: Metric) -> dict[str, Any]:
    values, limits = done.values[figure.name], question.limits(done, figure)
    judged = ~np.isnan(values + limits)
    over = (values >= limits).sum() if judged.any() else np.nan
    return {
        "figure": figure.name,
        **_quantiles(values),
        "limit": limits[0] if (limits == limits[0]).all() else np.nan,
        "runs": int((~np.isnan(values)).sum()),
        "runs_over": float(over),
        "share_over": over / max(judged.sum(), 1),
    }


def _band(question: Question, done: Runs) -> Table:
    axis = question.exploration.axis
    along = next(iter(question.result.tables.values()))[axis]
    return stack(
        *(
            long_table(curve=name, **{axis: along}, **_quantiles(values))
            for name, values in done.curves().items()
            if not np.isnan(values).all()
        )
    )


def _finding(
    question: Question, ranges: Mapping[str, tuple[float, float]], row: Mapping[str, Any]
) -> Message:
    inputs = [
        message(
            "exploring.ranges.input",
            label=parameter_label(question.analysis, name),
            low=setting_text(question.analysis, name, low),
            high=setting_text(question.analysis, name, high),
        )
        for name, (low, high) in ranges.items()
    ]
    passing: Message | str = ""
    if known(row["share_over"]) is not None:
        passing = message(
            "exploring.ranges.passing",
            number=count(row["runs_over"]),
            runs=count(row["runs"]),
            share=percent(row["share_over"]),
            limit=question.limit_words(known(row["limit"])),
        )
    return message(
        "exploring.ranges.finding",
        inputs=inputs,
        subject=question.subject,
        lowest=question.text(row["lowest"]),
        highest=question.text(row["highest"]),
        passing=passing,
    )
