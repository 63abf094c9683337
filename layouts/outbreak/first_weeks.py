"""The key figures and charts of `outbreak`."""

from collections.abc import Callable, Sequence

import numpy as np
from dash import html

from mitooshi.analyses.outbreak.first_weeks import OUTBREAK
from mitooshi.analyses.outbreak.first_weeks_parameters import OutbreakParameters
from mitooshi.analyses.outbreak.first_weeks_wording import days_to_double, direction
from mitooshi.layouts.exploring.marks import aside, own
from mitooshi.layouts.exploring.view import with_tools
from mitooshi.layouts.outbreak.links import THREE_WEEKS_IN, now_or_later
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    band,
    bars,
    date_axis,
    figure,
    level,
    line,
    number_axis,
    points,
    shade,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, count, fixed, percent
from mitooshi.models.arrays import ONE_DAY

Shown = ViewContext[OutbreakParameters]
_PROVISIONAL = 0.9
_DAYS_SHOWN = 120


def key_figures(shown: Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    way, days, between = direction(summary), UNKNOWN, t("outbreak.key.not_yet")
    if way in ("rising", "falling"):
        slow, fast = sorted((summary["growth_lower"], summary["growth_upper"]), key=abs)
        days = t("outbreak.key.days", days=days_to_double(summary["growth_rate"]))
        between = t("outbreak.key.between", lower=days_to_double(fast), upper=days_to_double(slow))
    of_r = t(
        "outbreak.key.between", lower=fixed(summary["r_lower"]), upper=fixed(summary["r_upper"])
    )

    def share(name: str) -> KeyFigure:
        detail = t("outbreak.key.no_data")
        if summary[f"{name}_lower"] is not None:
            ends = {end: percent(summary[f"{name}_{end}"]) for end in ("lower", "upper", "naive")}
            detail = t("outbreak.key.share", **ends)
        told = summary[name] if summary[f"{name}_status"] == "estimate" else None
        return KeyFigure(t(f"outbreak.figure.{name}"), percent(told), detail)

    return [
        KeyFigure(
            t(f"outbreak.key.{'halving' if way == 'falling' else 'doubling'}"), days, between
        ),
        KeyFigure(
            t("outbreak.figure.r"),
            fixed(None if way == "unclear" else summary["r"]),
            of_r if summary["r"] else between,
        ),
        share("cfr"),
        share("admission_share"),
    ]


def blocks(shown: Shown) -> Sequence[Chart | Panel]:
    summary = shown.result.summary
    grows, dies = summary["r"] is not None, summary["cfr_lower"] is not None
    parts: list[tuple[object, Callable[[Shown], Chart | Panel]]] = [
        (True, _curve),
        (grows, lambda at: _replay(at, "r", wide=not dies)),
        (dies, lambda at: _replay(at, "cfr", wide=not grows)),
        (grows, _next_steps),
        (shown.result.tables["delays"]["n"].any(), _delays),
        (grows, lambda at: _generation(at, wide=not dies)),
        (dies, lambda at: _outcomes(at, wide=not grows)),
    ]
    return [draw(shown) for wanted, draw in parts if wanted]


def _recent_days(shown: Shown) -> Part:
    dates = shown.result.tables["daily"]["date"][-_DAYS_SHOWN:]
    return date_axis(shown.translator, range=[str(dates[0] - ONE_DAY), str(dates[-1] + ONE_DAY)])


def _curve(shown: Shown) -> Chart:
    t, p, daily = shown.translator, shown.parameters, shown.result.tables["daily"]
    dates, dated_by = daily["date"], shown.result.summary["dated_by"]
    late = daily["reported_share"] < _PROVISIONAL
    traces = [bars(dates, daily["cases"], t("outbreak.chart.reported"), palette.SKY)]
    if shown.result.summary["r"] is not None:
        traces += [
            band(
                dates, daily["lower"], daily["upper"], t("outbreak.chart.interval"), palette.CASES
            ),
            own(
                line(dates, daily["trend"], t("outbreak.column.trend"), palette.CASES),
                "daily",
                "trend",
            ),
        ]
    shapes = []
    if late.any():
        name = t("outbreak.column.nowcast")
        traces.append(points(dates[late], daily["nowcast"][late], name, symbol="circle-open"))
        shapes.append(shade(dates[late][0], dates[-1] + ONE_DAY, t("outbreak.chart.provisional")))
    in_view = (daily[name][-_DAYS_SHOWN:] for name in ("cases", "nowcast", "upper"))
    reach = value_range(*in_view, log=p.log, floor=0.5)
    axis = value_axis(t("unit.cases_per_day"), log=p.log, range=reach)
    return Chart(
        id="curve",
        title=t(f"outbreak.chart.curve.{dated_by}"),
        note=t("outbreak.chart.late_note") if late.any() else "",
        tables=("daily",),
        figure=figure(traces, _recent_days(shown), axis, shapes),
    )


def _truth(shown: Shown, name: str) -> list[Part]:
    if (value := shown.result.summary.get(f"true_{name}")) is None:
        return []
    dates = shown.result.tables["replay"]["date"]
    label = shown.translator("outbreak.chart.truth")
    return [line(dates, np.full(len(dates), value), label, palette.ORANGE, "dash")]


def _replay(shown: Shown, name: str, *, wide: bool) -> Chart:
    t, replay = shown.translator, shown.result.tables["replay"]
    dates, colour = replay["date"], palette.RT if name == "r" else palette.DEATHS
    lower, upper = replay[f"{name}_lower"], replay[f"{name}_upper"]
    traces = [
        band(dates, lower, upper, t("outbreak.chart.interval"), colour),
        own(
            line(dates, replay[name], t("outbreak.chart.estimate"), colour, mode="lines+markers"),
            "replay",
            name,
        ),
        *_truth(shown, name),
    ]
    if name == "cfr":
        naive = t("outbreak.column.cfr_naive")
        traces.append(line(dates, replay["cfr_naive"], naive, palette.GREY, "dot"))
    # The first intervals are so wide that they would flatten the rest.
    reach = value_range(replay[name], upper[-3:], 1.0 if name == "r" else 0.0)
    form = "ratio" if name == "r" else "share"
    axis = value_axis(t(f"outbreak.column.{name}"), form=form, range=reach)
    across = date_axis(t, t("parameter.as_of.label"))
    return Chart(
        id=f"replay_{name}",
        title=t(f"outbreak.chart.replay.{name}"),
        tables=("replay",),
        figure=figure(traces, across, axis, [level(1, "R = 1")] if name == "r" else []),
        wide=wide,
        height=320,
    )


def _next_steps(shown: Shown) -> Panel:
    """Each link takes the data, the day and the delays along."""
    t, p, summary = shown.translator, shown.parameters, shown.result.summary
    data = {"dataset": p.dataset, "series": p.series, "region": p.region}
    data_on_day = {**data, "as_of": summary["window_end"]}
    changed = {
        name: value
        for name, value in p
        if name in ("window", "generation_mean", "generation_sd", "report_delay")
        and value != p.defaults()[name]
    }
    changed |= {name: getattr(p, name) for name in summary["typed_delays"]}
    start = {**data_on_day, **changed}
    links = {"plan": t.link("plan", **start)}
    if summary["r"] > 1:  # Measures strong enough to bring R to 0.8.
        cut = round(1 - 0.8 / summary["r"], 2)
        links["compare"] = t.link("plan", **now_or_later(start, cut))
    if p.region:
        interval = {"si_mean": p.generation_mean, "si_sd": p.generation_sd}
        links["rt"] = t.link(
            "rt", **data_on_day, **interval, report_delay=changed.get("report_delay")
        )
    items = [html.Li(html.A(t(f"outbreak.next.{name}"), href=at)) for name, at in links.items()]
    return Panel(id="next", title=t("outbreak.next.title"), tables=(), content=html.Ul(items))


def _delays(shown: Shown) -> Panel:
    t, delays = shown.translator, shown.result.tables["delays"]
    extra = ["plain_mean", *(["true_mean"] if np.isfinite(delays["true_mean"]).all() else [])]

    def days(name: str, row: int) -> str:
        return fixed(delays[name][row], 1) if np.isfinite(delays[name][row]) else UNKNOWN

    def cells(row: int) -> list[str]:
        between = t("outbreak.chart.span", lower=days("lower", row), upper=days("upper", row))
        if np.isnan(delays["mean"][row]):
            between = t("outbreak.chart.at_least", lower=days("lower", row))
        return [
            t(f"outbreak.cell.delay.{delays['delay'][row]}"),
            days("mean", row),
            between if delays["n"][row] else UNKNOWN,
            count(delays["n"][row]),
            *(days(name, row) for name in extra),
        ]

    header = [t(f"outbreak.column.{name}") for name in ("delay", "mean", "n", *extra)]
    header.insert(2, t("outbreak.chart.interval"))
    return Panel(
        id="delays",
        title=t("outbreak.chart.delays"),
        note=t("outbreak.chart.delays_note"),
        tables=("delays",),
        content=table(header, map(cells, range(len(delays["n"])))),
    )


def _generation(shown: Shown, *, wide: bool) -> Chart:
    t, rows = shown.translator, shown.result.tables["generation"]
    means, chosen = rows["generation_mean"], shown.parameters.generation_mean
    as_set = np.array([[chosen], [shown.result.summary["r"]]])
    traces = [
        aside(band(means, rows["lower"], rows["upper"], t("outbreak.chart.interval"), palette.RT)),
        own(line(means, rows["r"], t("outbreak.chart.estimate"), palette.RT), "generation", "r"),
        points(as_set[0], as_set[1], t("outbreak.chart.as_set"), size=10),
    ]
    across = number_axis(t("outbreak.column.generation_mean"))
    axis = value_axis(t("outbreak.column.r"), form="ratio", range=value_range(rows["upper"], 1.0))
    return Chart(
        id="generation",
        title=t("outbreak.chart.generation"),
        note=t("outbreak.chart.generation_note"),
        tables=("generation",),
        figure=figure(traces, across, axis, [level(1, "R = 1")]),
        wide=wide,
        height=320,
    )


def _outcomes(shown: Shown, *, wide: bool) -> Chart:
    t, daily = shown.translator, shown.result.tables["daily"]
    name = t("outbreak.column.outcome_known")
    traces = [
        bars(daily["date"], daily["cases"], t("outbreak.chart.reported"), palette.SKY),
        own(
            line(daily["date"], daily["outcome_known"], name, palette.INK), "daily", "outcome_known"
        ),
    ]
    axis = value_axis(t("unit.cases_per_day"), range=value_range(daily["cases"][-_DAYS_SHOWN:]))
    return Chart(
        id="outcomes",
        title=t("outbreak.chart.outcomes"),
        note=t("outbreak.chart.outcomes_note"),
        tables=("daily",),
        figure=figure(traces, _recent_days(shown), axis),
        wide=wide,
        height=320,
    )


VIEW = with_tools(
    View(
        OUTBREAK,
        key_figures,
        blocks,
        examples={
            "fast": THREE_WEEKS_IN,
            "severe": {"dataset": "sample", "outcome": "cfr", "tornado": True},
        },
    )
)
