"""The charts of `bed-forecast`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.beds.forecast import BED_FORECAST
from mitooshi.analyses.beds.forecast_findings import chance_text, is_too_wide
from mitooshi.analyses.beds.forecast_parameters import BedForecastParameters
from mitooshi.analyses.beds.selection import FormParameters
from mitooshi.analyses.core import Table, where
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.beds.regions import Forecast, chance_or_dash, region_blocks, rows_of
from mitooshi.layouts.beds.shared import (
    COLOURS,
    bed_line,
    counted_points,
    given_values,
    short_day,
    signpost,
    whole,
    wide_table,
)
from mitooshi.layouts.parts.figures import band, date_axis, figure, line, value_axis, value_range
from mitooshi.layouts.parts.palette import INK
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View
from mitooshi.locales.numbers import UNKNOWN, fixed
from mitooshi.models.beds.occupancy import WARDS


def key_figures(shown: Forecast) -> Sequence[KeyFigure]:
    t, p, summary = shown.translator, shown.parameters, shown.result.summary
    figures = [signpost(t, "bed-forecast", "beds", _for_scenario(p))]
    if p.every_region:
        return figures + _overview(shown)
    for target in WARDS:
        if (day := summary[f"{target}_date"]) is None:
            continue
        limits = {name: whole(summary[f"{target}_{name}"]) for name in ("lower", "upper")}
        detail, patients = t("bed-forecast.key.range", **limits), summary[f"{target}_median"]
        if not summary[f"{target}_applies"]:
            detail = t("bed-forecast.column.at_this_pace")
            patients = summary[f"{target}_at_this_pace"]
        elif is_too_wide(summary, target):
            detail = t("bed-forecast.key.too_few")
        if target == "severe" and summary["severe_definition"] != "typed":
            definition = t(f"data.severe.{summary['severe_definition']}")
            detail = t("hospitals.with_definition", text=detail, definition=definition)
        label = t("bed-forecast.key.on", who=t(f"hospitals.column.{target}"), day=short_day(t, day))
        figures.append(KeyFigure(label, whole(patients), detail))
    half = summary["hospitalised_chance_half_full"]
    if half is not None and not is_too_wide(summary, "hospitalised"):
        full = t("bed-forecast.key.full", chance=chance_text(summary["hospitalised_chance_full"]))
        figures.append(KeyFigure(t("bed-forecast.key.half"), chance_text(half), full))
    return figures


def _for_scenario(p: BedForecastParameters) -> dict[str, object]:
    values = given_values(p, [*FormParameters.model_fields, "severe_definition"])
    if p.is_typed and p.hospitalised is None:
        return {}
    return values | ({"region": None} if p.every_region else {})


def _overview(shown: Forecast) -> list[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    if summary["fullest"] is None:
        return [KeyFigure(t("bed-forecast.key.regions"), str(summary["regions"]))]
    fullest = t.name(region_label(summary["fullest"]))
    return [
        KeyFigure(t("bed-forecast.key.fullest"), f"{summary['fullest_occupancy']:.0%}", fullest),
        *(
            KeyFigure(
                t(f"bed-forecast.key.{name}"), f"{summary[name]} / {summary['regions_with_beds']}"
            )
            for name in ("likely_half_full", "likely_full")
        ),
    ]


def blocks(shown: Forecast) -> Sequence[Chart | Panel]:
    tables = shown.result.tables
    record = [_record(shown)] if "record" in tables else []
    if shown.parameters.every_region:
        return [*region_blocks(shown), *record]
    targets = dict.fromkeys(tables["outlook"]["target"].tolist())
    charts = [_fan(shown, target) for target in targets]
    return [*charts, _chances(shown), *record, *region_blocks(shown)]


def _fan(shown: Forecast, target: str) -> Chart:
    t, colour = shown.translator, COLOURS[target]
    ahead, observed, happened = (
        where(shown.result.tables[name], target=target)
        for name in ("outlook", "observed", "happened")
    )
    dates = np.append(ahead["origin"][0], ahead["date"])
    lower, median, upper = (
        np.append(ahead["patients_now"][0], ahead[name]) for name in ("lower", "median", "upper")
    )
    traces = [
        band(dates, lower, upper, t("bed-forecast.chart.range"), colour),
        line(dates, median, t("bed-forecast.column.median"), colour, width=3),
        *counted_points(t, observed["date"], observed["patients"], later=False),
        *counted_points(t, happened["date"], happened["patients"], later=True),
    ]
    in_view = [upper, observed["patients"], happened["patients"]]
    if np.isfinite(ahead["at_this_pace"]).all():
        pace = np.append(ahead["patients_now"][0], ahead["at_this_pace"])
        traces.append(line(dates, pace, t("bed-forecast.column.at_this_pace"), INK, "dash"))
        in_view.append(pace)
    highest, beds = np.concatenate(in_view).max(), float(ahead["beds"][0])
    # Beds far above every patient would flatten the forecast.
    lines = {name: beds * share for name, share in (("half", 0.5), ("full", 1))}
    lines = {name: height for name, height in lines.items() if height <= 3 * highest}
    y = value_axis(t("hospitals.chart.people"), range=value_range(*in_view, 5, *lines.values()))
    off_chart = np.isfinite(beds) and "full" not in lines
    note = t("bed-forecast.chart.far_beds", beds=whole(beds)) if off_chart else ""
    return Chart(
        id=target,
        title=t(f"bed-forecast.chart.{target}"),
        note=note if ahead["applies"][0] else t("bed-forecast.chart.too_low"),
        tables=("outlook", "observed", "happened"),
        figure=figure(traces, date_axis(t), y, [bed_line(t, *item) for item in lines.items()]),
        height=340 if target == "hospitalised" else 300,
    )


def _chances(shown: Forecast) -> Panel:
    t = shown.translator
    names = ("column.chance_half_full", "column.chance_full", "column.median", "chart.range")
    rows = [
        [
            t(
                "bed-forecast.key.on",
                who=t(f"hospitals.column.{row['target']}"),
                day=short_day(t, row["date"]),
            ),
            chance_or_dash(row["chance_half_full"]),
            chance_or_dash(row["chance_full"]),
            whole(row["median"]) if row["applies"] else UNKNOWN,
            f"{whole(row['lower'])}–{whole(row['upper'])}" if row["applies"] else UNKNOWN,
        ]
        for row in rows_of(shown.result.tables["outlook"])
    ]
    return Panel(
        id="chances",
        title=t("bed-forecast.chart.chances"),
        note=t("bed-forecast.chart.chances_note"),
        tables=("outlook", "quantiles"),
        content=wide_table(
            [t("hospitals.column.target"), *(t(f"bed-forecast.{name}") for name in names)], rows
        ),
    )


def _record(shown: Forecast) -> Panel:
    t, record = shown.translator, shown.result.tables["record"]

    def by_horizon(rows: Table, name: str) -> str:
        values = rows[name].tolist()
        shares = name == "coverage"
        texts = (UNKNOWN if np.isnan(v) else f"{v:.0%}" if shares else fixed(v) for v in values)
        return " / ".join(texts)

    lines = []
    for scope, target in dict.fromkeys(zip(record["scope"], record["target"], strict=True)):
        rows = where(record, scope=scope, target=target)
        label = t(f"bed-forecast.scope.{scope}", who=t(f"hospitals.column.{target}"))
        scores = (by_horizon(rows, name) for name in ("relative_error", "coverage"))
        lines.append([label, *scores, whole(rows["forecasts"][0])])
    names = ("relative_error", "coverage", "forecasts")
    header = [t("hospitals.column.target"), *(t(f"bed-forecast.column.{name}") for name in names)]
    return Panel(
        id="record",
        title=t("bed-forecast.chart.record"),
        note=t("bed-forecast.chart.record_note"),
        tables=("record", "coefficients"),
        content=wide_table(header, lines),
    )


VIEW = View(BED_FORECAST, key_figures, blocks)
