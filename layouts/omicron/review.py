"""The chart of `omicron-review`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.omicron.review import OMICRON_REVIEW, ReviewParameters
from mitooshi.layouts.omicron.measures import MEASURES, week_axis
from mitooshi.layouts.omicron.outlook import lines_by_brn
from mitooshi.layouts.parts.figures import figure, points
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.locales.numbers import count


def key_figures(shown: ViewContext[ReviewParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    return [
        KeyFigure(
            t(f"omicron-review.key.{name}", brn=summary["closest_delta_brn"]),
            count(summary[f"{name}_cases_per_day"]),
            t("omicron-review.key.when"),
        )
        for name in ("observed", "closest", "baseline")
    ]


def blocks(shown: ViewContext[ReviewParameters]) -> Sequence[Chart]:
    t, tables = shown.translator, shown.result.tables
    november, observed = tables["november"], tables["observed"]
    traces = [
        *lines_by_brn(november, "cases_per_day", t),
        points(observed["date"], observed["cases_per_day"], t("omicron-review.chart.observed")),
    ]
    in_view = np.append(november["cases_per_day"], observed["cases_per_day"])
    y = MEASURES["cases_per_day"].axis(t, in_view, log=shown.parameters.log)
    return [
        Chart(
            id="november",
            title=t("omicron-review.chart.title"),
            note=t("omicron-outlook.brn_note"),
            tables=("november", "observed"),
            figure=figure(traces, week_axis(t, november), y),
            height=440,
        )
    ]


VIEW = View(OMICRON_REVIEW, key_figures, blocks)
