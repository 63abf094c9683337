"""The figures of the home page, which assets/home.js fetches once the page is on show."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Flask, Response

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.inputs import place_names
from mitooshi.callbacks.following import LeftBehind, follow
from mitooshi.callbacks.visit import Visit
from mitooshi.datasets.diseases import series_label
from mitooshi.errors import InputError, ReportedError
from mitooshi.layouts.home.small_chart import small_chart
from mitooshi.layouts.home.week import week_panel
from mitooshi.layouts.parts.left_behind import left_behind_notice
from mitooshi.layouts.parts.markup import as_json
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, ViewContext
from mitooshi.layouts.site import PAGES, VIEWS
from mitooshi.runtime.newest import newest_series
from mitooshi.runtime.runner import Runner
from mitooshi.server.replies import json_reply, search

# The chart on each card, which is one of its page's own.
CARD_CHARTS = {
    "outbreak": "curve",
    "variants": "chosen",
    "omicron": "severe",
    "rt": "rt",
    "pass": "cases",
    "effectiveness": "windows",
}


def serve_home(server: Flask, runner: Runner) -> None:
    @server.get("/_home/<any(week, cards):part>")
    def home_part(part: str) -> Response:
        visit = Visit.read({"search": search()})
        chose_language = bool(visit.given.pop("chose_language", None))
        t = Translator(visit.translator.language, chose_language)
        return json_reply(as_json((week if part == "week" else cards)(runner, visit.given, t)))


def week(runner: Runner, asked: Mapping[str, str], t: Translator) -> dict[str, Any]:
    """What the data lacks of `asked` is left behind, and the panel says so."""
    given = {name: asked[name] for name in ("dataset", "region") if asked.get(name)}
    left: LeftBehind = {}
    while True:
        try:
            request, shown = _run(runner, "this-week", given, t)
            break
        except ReportedError as error:
            if not (given and isinstance(error, InputError)):
                notice = html.P(t(error.message), className="left-behind")
                return {"parts": {"home-week": [notice]}, "subject": {}}
            name = error.parameter if error.parameter in given else next(iter(given))
            left[name] = given.pop(name), error
    listed = shown.result.tables["diseases"]["series"].tolist()
    series = asked["series"] if asked.get("series") in listed else listed[0]
    parts = _parts(runner, given | {"series": series}, shown)
    panel = week_panel(request, shown, parts, given.get("dataset"))
    is_real = shown.result.data.origin != "sample"
    subject = {"series": series, "region": link_text(shown.parameters.region)}
    return {
        "parts": {"home-week": [*left_behind_notice(left, request.analysis, t), *panel]},
        "subject": subject if is_real and "dataset" not in left else {},
    }


def _parts(
    runner: Runner, given: Mapping[str, str], week: ViewContext[Any]
) -> ViewContext[Any] | None:
    """The place's own districts if the data has them, else the regions that it is one of."""
    same = {**given, "as_of": link_text(week.result.summary["date"])}
    around = {name: value for name, value in same.items() if name != "region"}
    for values in (same, around):
        with suppress(ReportedError):
            _, shown = _run(runner, "districts", values, week.translator)
            if shown.result.summary["districts"]:
                return shown
    return None


def cards(runner: Runner, asked: Mapping[str, str], t: Translator) -> dict[str, Any]:
    """A card whose page has no result goes without a chart. The page itself gives the cause."""
    drawn: dict[str, list[Component]] = {}
    for page in (page for page in PAGES if page.name in CARD_CHARTS):
        drawn[f"home-chart-{page.name}"] = held = []
        with suppress(ReportedError):
            given = _today(runner, asked) if page.name == "rt" else {}
            if page.name == "outbreak":  # As its examples are.
                given = {"dataset": "sample"}
            held += _card_chart(runner, page.address, CARD_CHARTS[page.name], given, t)
    return {"parts": drawn}


def _today(runner: Runner, asked: Mapping[str, str]) -> dict[str, str]:
    """What the card's own link opens on."""
    analysis, subject = VIEWS["rt"].analysis, dict(asked)
    if not subject.get("dataset"):
        subject["series"] = newest_series(runner, analysis, asked.get("series")).usable or ""
    return follow(runner, analysis, {}, subject)[0]


def _card_chart(
    runner: Runner, name: str, block: str, given: Mapping[str, str], t: Translator
) -> list[Component]:
    request, shown = _run(runner, name, given, t)
    p, analysis = request.parameters, request.analysis
    about: list[object] = [t(analysis.text_key(f"kind.{analysis.kind}.label"))]
    if name == "rt":
        about += [series_label(p.series), place_names(p.region)]
    elif name == "vaccine-effectiveness":
        about.append(request.domains["series"].choices.get(p.series, p.series))
    elif name != "outbreak":
        about.append(t(f"home.chart.{name}"))
    subject = t("home.chart.subject", about=about)
    charts = (at for at in VIEWS[name].blocks(shown) if at.id == block and isinstance(at, Chart))
    return [small_chart(chart, shown, subject) for chart in charts]


def _run(
    runner: Runner, name: str, given: Mapping[str, str], t: Translator
) -> tuple[Request[Any], ViewContext[Any]]:
    request = runner.prepare(VIEWS[name].analysis, given)
    return request, ViewContext(request.parameters, runner.run(request), t)
