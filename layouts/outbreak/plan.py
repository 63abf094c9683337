"""The key figures and charts of `plan`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import where
from mitooshi.analyses.outbreak.plan import PLAN, WARDS
from mitooshi.analyses.outbreak.plan_parameters import PlanParameters
from mitooshi.analyses.outbreak.plan_wording import about
from mitooshi.layouts.exploring.marks import aside, own
from mitooshi.layouts.exploring.view import with_tools
from mitooshi.layouts.outbreak.links import THREE_WEEKS_IN, compared, now_or_later
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    array,
    band,
    bars,
    figure,
    line,
    number_axis,
    points,
    shade,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, count, percent

Shown = ViewContext[PlanParameters]
_CURVES = {
    "hospitalised": palette.HOSPITAL,
    "cases": palette.CASES,
    "severe": palette.SEVERE,
    "deaths": palette.DEATHS,
}
_SPELLS = {
    "measures": palette.GREY,
    "vaccination": palette.VACCINATED,
    "variant": palette.ORANGE,
    "over_beds": palette.HOSPITAL,
    "over_severe_beds": palette.SEVERE,
}
_BEDS_OF = {ward: beds for beds, ward in WARDS.items()}
_QUIET = 0.002
_FAR_OVER_BEDS = 12


def key_figures(shown: Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    day, dated = summary["beds_full_day"], summary["beds_full_date"]

    def between(name: str, otherwise: str) -> str:
        if f"{name}_lower" not in summary:
            return otherwise
        lower, upper = (about(summary[f"{name}_{end}"]) for end in ("lower", "upper"))
        return t("outbreak.key.between", lower=lower, upper=upper)

    return [
        KeyFigure(
            t("plan.figure.beds_full_day"),
            t("plan.key.never") if day is None else t("plan.day", day=day),
            t("exploring.value", value=dated) if dated else "",
        ),
        KeyFigure(
            t("plan.figure.peak_hospitalised"),
            about(summary["peak_hospitalised"]),
            between("peak_hospitalised", t("plan.day", day=summary["peak_day"])),
        ),
        KeyFigure(
            t("plan.figure.total_deaths"),
            about(summary["total_deaths"]),
            between("total_deaths", t("plan.key.infected", share=percent(summary["attack_rate"]))),
        ),
        KeyFigure(
            t("plan.figure.days_under_measures"),
            count(round(summary["days_under_measures"])),
            t("plan.key.of_days", days=summary["horizon"]),
        ),
    ]


def blocks(shown: Shown) -> Sequence[Chart | Panel]:
    days = _day_axis(shown)
    return [
        _curve(shown, "hospitalised", days),
        _timeline(shown, days),
        _stages(shown),
        *(_curve(shown, name, days) for name in ("cases", "severe")),
        *(_trade_off(shown, name) for name in ("total_deaths", "peak_hospitalised")),
        _curve(shown, "deaths", days),
        _by_age(shown),
    ]


def _day_axis(shown: Shown) -> Part:
    """It ends soon after the last wave, which two whole years would squeeze into a spike."""
    t, p, daily = shown.translator, shown.parameters, shown.result.tables["daily"]
    busy = [daily[name] >= _QUIET * daily[name].max() for name in ("cases", "hospitalised")]
    last = min(max(30 * (int(np.flatnonzero(busy[0] | busy[1])[-1]) // 30 + 1), 90), p.days)
    day_0 = p.as_of or p.start_date
    title = t("plan.chart.days_from", date=day_0) if day_0 else t("plan.chart.days")
    return number_axis(title, range=[0, last])


def _curve(shown: Shown, name: str, days: Part) -> Chart:
    t, log, tables = shown.translator, shown.parameters.log, shown.result.tables
    daily, colour, label = tables["daily"], _CURVES[name], t(f"plan.column.{name}")
    traces, used = [own(line(daily["day"], daily[name], label, colour), "daily", name)], ["daily"]
    in_view, note = [daily[name]], ""
    if "uncertainty" in tables:
        rows = where(tables["uncertainty"], curve=name)
        interval = band(rows["day"], rows["lower"], rows["upper"], t("plan.chart.band"), colour)
        traces.insert(0, aside(interval))
        used.append("uncertainty")
        in_view.append(np.minimum(rows["upper"], 2 * daily[name].max()))
    if beds := _BEDS_OF.get(name):
        steps = np.flatnonzero(np.diff(daily[beds], prepend=0) + (daily["day"] == daily["day"][-1]))
        at = daily["day"][steps], daily[beds][steps]
        traces.append(line(*at, t(f"plan.column.{beds}"), palette.LIMIT, "dash", width=1.5))
        traces[-1]["line"]["shape"] = "hv"
        in_view.append(daily[beds][: days["range"][1] + 1])
        if not log and daily[name].max() > _FAR_OVER_BEDS * daily[beds].max():
            note = t("plan.chart.far_over")
    spells = where(tables["timeline"], spell="measures")
    shapes = [
        shade(first, last + 1, "" if at else t("plan.cell.spell.measures"))
        for at, (first, last) in enumerate(
            zip(spells["first_day"], spells["last_day"], strict=True)
        )
    ]
    for shape in shapes:
        shape["label"]["textposition"] = "top left"
    axis = value_axis(label, log=log, range=value_range(*in_view, log=log, floor=0.5))
    leads = name == "hospitalised"
    return Chart(
        id=name,
        title=t(f"plan.chart.{name}"),
        note=note if leads else "",
        tables=tuple(used),
        figure=figure(traces, days, axis, shapes),
        wide=leads,
        height=360 if leads else 300,
    )


def _timeline(shown: Shown, days: Part) -> Chart:
    t, tables = shown.translator, shown.result.tables
    traces, rows = [], []
    for (name, colour), hatch in zip(_SPELLS.items(), palette.HATCHES, strict=False):
        spells, label = where(tables["timeline"], spell=name), t(f"plan.cell.spell.{name}")
        if (first := spells["first_day"]).size:
            rows.append(label)
            lengths, names = spells["day_after"] - first, np.full(len(first), label)
            more: Part = {
                "orientation": "h",
                "base": array(first),
                "width": 0.55,
                "showlegend": False,
            }
            traces.append(bars(lengths, names, label, colour, hatch, hoverinfo="skip", **more))
    stages, label = where(tables["stages"], ward="hospitalised"), t("plan.chart.stage_opens")
    names = np.full(len(stages["opens_day"]), label)
    sizes = list(map(count, stages["stage_beds"]))
    marks = points(stages["opens_day"], names, label, symbol="diamond", size=10, showlegend=False)
    traces.append(marks | {"text": sizes, "hovertemplate": "%{x}: %{text}<extra></extra>"})
    up = {"type": "category", "automargin": True, "autorange": "reversed", "ticklabelstandoff": 8}
    return Chart(
        id="timeline",
        title=t("plan.chart.timeline"),
        tables=("timeline", "stages"),
        figure=figure(traces, days, up, barmode="overlay", hovermode="closest"),
        height=230,
    )


def _stages(shown: Shown) -> Panel:
    t, stages = shown.translator, shown.result.tables["stages"]

    def cells(row: int) -> list[str]:
        needed, order_by = stages["needed_day"][row], stages["order_by_day"][row]
        when = [UNKNOWN, UNKNOWN]
        if np.isfinite(needed):
            key = "plan.chart.too_late" if stages["too_late"][row] else "plan.day"
            ordered = t(
                "plan.day" if order_by >= 0 else "plan.chart.overdue", day=abs(int(order_by))
            )
            when = [t(key, day=int(needed)), ordered]
        ward, opens = t(f"plan.cell.ward.{stages['ward'][row]}"), int(stages["opens_day"][row])
        return [ward, count(stages["stage_beds"][row]), t("plan.day", day=opens), *when]

    columns = ("ward", "stage_beds", "opens_day", "needed_day", "order_by_day")
    return Panel(
        id="stages",
        title=t("plan.chart.stages"),
        note=t("plan.chart.stages_note", days=shown.parameters.lead_days),
        tables=("stages",),
        content=table(
            [t(f"plan.column.{at}") for at in columns], map(cells, range(len(stages["ward"])))
        ),
    )


def _trade_off(shown: Shown, name: str) -> Chart:
    t, summary, options = shown.translator, shown.result.summary, shown.result.tables["trade_off"]
    traces = []
    for at, cut in enumerate(np.unique(options["measure_cut"])):
        rows, label = where(options, measure_cut=cut), t("plan.chart.cut", cut=percent(cut))
        style = palette.ORDERED[-1 - at], palette.DASHES[at]  # The first colours are the pins'.
        traces.append(
            line(rows["days_under_measures"], rows[name], label, *style, mode="lines+markers")
        )
    as_set = np.array([[summary["days_under_measures"]], [summary[name]]])
    marker = {"size": 12, "symbol": "x", "color": palette.INK}
    chosen = line(as_set[0], as_set[1], t("outbreak.chart.as_set"), palette.INK, marker=marker)
    traces.append(own(chosen, "trade_off", name))
    across = number_axis(t("plan.figure.days_under_measures"))
    axis = value_axis(t(f"plan.figure.{name}"), range=value_range(options[name], summary[name]))
    return Chart(
        id=f"trade_off_{name}",
        title=t(f"plan.chart.trade_off.{name}"),
        note=t("plan.chart.trade_off_note", days=summary["horizon"]),
        tables=("trade_off",),
        figure=figure(traces, across, axis, hovermode="closest"),
        wide=False,
        height=320,
    )


def _by_age(shown: Shown) -> Panel:
    t, ages = shown.translator, shown.result.tables["by_age"]
    columns = ("age", "attack_rate", "admissions", "deaths")
    rows = [
        [age, percent(share), about(admissions), about(deaths)]
        for age, share, admissions, deaths in zip(
            *(ages[at].tolist() for at in columns), strict=True
        )
    ]
    return Panel(
        id="by_age",
        title=t("plan.chart.by_age"),
        note=t("plan.chart.by_age_note"),
        tables=("by_age",),
        content=table([t(f"plan.column.{name}") for name in columns], rows),
        wide=False,
    )


_HELD_BY_RULE = {**THREE_WEEKS_IN, "trigger_on": 0.3, "trigger_cut": 0.6}
VIEW = with_tools(
    View(
        PLAN,
        key_figures,
        blocks,
        examples={
            "beds": {**THREE_WEEKS_IN, "beds": "0:100,7:270,180:600", "log": True},
            "now_or_later": now_or_later(THREE_WEEKS_IN, 0.6),
            "last_day": {
                **THREE_WEEKS_IN,
                **{"beds": "0:200,7:400,180:600", "measure_cut": 0.6, "solve_for": "measure_start"},
            },
            "vaccine": compared(_HELD_BY_RULE, {"doses_per_day": 5000})
            | {"doses_per_day": 5000, "outcome": "days_under_measures"},
        },
    )
)
