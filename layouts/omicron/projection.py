"""The charts of `omicron`."""

from collections.abc import Sequence

from analyses.omicron.projection import OMICRON, OmicronParameters
from layouts.omicron.measures import MEASURES, emergencies, week_axis
from layouts.parts.figures import figure, line
from layouts.parts.view import Chart, KeyFigure, Shown, View
from locales.numbers import count


def key_figures(shown: Shown[OmicronParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.reader, shown.result.summary
    if summary["first_emergency"]:
        emergency = t("omicron.key.date", day=summary["first_emergency"])
        length = t("omicron.key.emergency_weeks", weeks=summary["emergency_weeks"])
    else:
        emergency = t("omicron.key.no_emergency")
        length = "" if shown.parameters.emergency else t("omicron.key.rule_off")
    return [
        KeyFigure(
            t("omicron.key.peak_severe"),
            count(summary["peak_severe"]),
            t("omicron.key.of_beds", beds=count(summary["severe_beds"])),
        ),
        KeyFigure(
            t("omicron.key.peak_hospitalised"),
            count(summary["peak_hospitalised"]),
            t("omicron.key.of_beds", beds=count(summary["hospitalised_beds"])),
        ),
        KeyFigure(
            t("omicron.key.peak_cases"),
            count(summary["peak_cases_per_day"]),
            t("omicron.key.until", day=summary["last_day"]),
        ),
        KeyFigure(t("omicron.key.emergency"), emergency, length),
    ]


def blocks(shown: Shown[OmicronParameters]) -> Sequence[Chart]:
    t, weekly = shown.reader, shown.result.tables["weekly"]
    shaded = emergencies(t, weekly)
    return [
        Chart(
            id=name,
            title=measure.title(t),
            tables=("weekly",),
            figure=figure(
                [line(weekly["date"], weekly[name], measure.title(t), measure.colour)],
                week_axis(t, weekly),
                measure.axis(t, weekly[name], log=shown.parameters.log),
                [*shaded, *measure.levels(t)],
            ),
            wide=False,
            height=270,
        )
        for name, measure in MEASURES.items()
    ]


VIEW = View(
    OMICRON, key_figures, blocks, examples={"milder": {"rel_brn": 1.5, "rel_severity": 0.25}}
)
