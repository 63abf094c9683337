"""`omicron-contours`: which mixes of spread, evasion and severity come to the same thing."""

import numpy as np
from contourpy import LineType, contour_generator

from mitooshi.analyses.core import Analysis, Context, Parameters, Result, Table, long_table, stack
from mitooshi.analyses.omicron.projection import comparisons
from mitooshi.analyses.omicron.shared import DATA, END_OF_MARCH, RelativeBrn, RelativeVe, caveats
from mitooshi.locales import message
from mitooshi.locales.numbers import count, percent
from mitooshi.models.arrays import Floats
from mitooshi.models.omicron import brn_for_ern, identity_ern, project

UNIT = np.arange(101) / 100
AXES = {"rel_brn": np.arange(100, 201) / 100, "rel_ve": UNIT}
_LEVELS = {"rel_brn": (100, 200, 500, 1000), "rel_ve": (75, 100, 200, 500, 1000)}
_ERN_LEVELS = np.array([0.75, 1, 1.5, 2, 2.5, 3, 4])
_EVERY_FIFTH = np.s_[::5]


class ContoursParameters(Parameters):
    rel_brn: RelativeBrn = 1.25
    rel_ve: RelativeVe = 0.6


def severe_in_march(
    rel_brn: Floats | float, rel_ve: Floats | float, rel_severity: Floats | float
) -> Floats:
    """With no emergency, which would fold the curves back on themselves."""
    projection = project(
        rel_brn=rel_brn, rel_ve=rel_ve, rel_severity=rel_severity, rule=None, weeks=END_OF_MARCH
    )
    return projection.severe[..., -1]


def compute(p: ContoursParameters, _: Context) -> Result:
    severity = UNIT[:, np.newaxis]
    grids = {
        "rel_brn": severe_in_march(AXES["rel_brn"], p.rel_ve, severity),
        "rel_ve": severe_in_march(p.rel_brn, AXES["rel_ve"], severity),
    }
    # Each chart's own curve starts where Omicron differs from Delta in the fixed respect alone.
    reference = {
        "rel_brn": float(grids["rel_brn"][-1, 0]),
        "rel_ve": float(grids["rel_ve"][-1, -1]),
    }
    at_setting = severe_in_march(p.rel_brn, p.rel_ve, UNIT)
    summary = {
        "severe_at_delta_brn": reference["rel_brn"],
        "severe_at_delta_ve": reference["rel_ve"],
        "severe_at_delta_severity": float(at_setting[-1]),
        "offsetting_severity": _severity_giving(reference["rel_brn"], at_setting),
        "ern": float(identity_ern(p.rel_brn, p.rel_ve)),
    }
    curves = [
        curve
        for chart, grid in grids.items()
        for curve in _iso_severe(chart, grid, round(reference[chart]))
    ]
    tables = {
        "iso_severe": stack(*curves),
        "iso_ern": _iso_ern(),
        "severe_grid": stack(*(_coarse_grid(chart, grid) for chart, grid in grids.items())),
        "ern_grid": _ern_grid(),
    }
    offsetting = summary["offsetting_severity"]
    answer = message(
        "omicron-contours.answer." + ("no_offset" if offsetting is None else "offset"),
        rel_brn=f"{p.rel_brn:g}",
        severity=percent(offsetting),
        reference=count(reference["rel_brn"]),
        severe=count(at_setting[-1]),
    )
    return Result(answer, summary, tables, caveats(), DATA)


def _severity_giving(level: float, severe: Floats) -> float | None:
    """The severity under 1 that gives this many patients. They rise with severity."""
    return float(np.interp(level, severe, UNIT)) if severe[0] <= level < severe[-1] else None


def _iso_severe(chart: str, grid: Floats, reference: int) -> list[Table]:
    generator = contour_generator(AXES[chart], UNIT, grid, line_type=LineType.Separate)
    curves = []
    for level in sorted({*_LEVELS[chart], reference}):
        # A level that is never reached has no rows, but the table keeps its columns.
        lines = [np.asarray(line) for line in generator.lines(level)] or [np.empty((0, 2))]
        for segment, line in enumerate(lines):
            x, y = (line if not len(line) or line[0, 0] <= line[-1, 0] else line[::-1]).T
            curves.append(
                long_table(chart=chart, level=level, x=x, rel_severity=y, segment=segment)
            )
    return curves


def _coarse_grid(chart: str, grid: Floats) -> Table:
    return long_table(
        chart=chart,
        x=AXES[chart][_EVERY_FIFTH],
        rel_severity=UNIT[_EVERY_FIFTH, np.newaxis],
        severe=grid[_EVERY_FIFTH, _EVERY_FIFTH],
    )


def _iso_ern() -> Table:
    level = _ERN_LEVELS[:, np.newaxis]
    table = long_table(level=level, rel_ve=UNIT, rel_brn=brn_for_ern(level, UNIT))
    in_range = (table["rel_brn"] >= 0.5) & (table["rel_brn"] <= 3)
    return {name: column[in_range] for name, column in table.items()}


def _ern_grid() -> Table:
    rel_ve, rel_brn = UNIT[_EVERY_FIFTH], np.arange(10, 61)[:, np.newaxis] / 20
    return long_table(rel_ve=rel_ve, rel_brn=rel_brn, ern=identity_ern(rel_brn, rel_ve))


OMICRON_CONTOURS = Analysis(
    id="omicron-contours",
    kind="projection",
    parameters=ContoursParameters,
    compute=compute,
    citation="beppu",
    family="omicron",
    comparisons=comparisons,
)
