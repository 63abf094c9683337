"""From the values in a link to what a page shows of them."""

from dataclasses import dataclass, replace
from typing import Any

from mitooshi.analyses.core import Request, Result
from mitooshi.analyses.core.display import KEYS, Display, take_display
from mitooshi.analyses.core.links import link, pinned_values, query_text
from mitooshi.callbacks.following import subject_of
from mitooshi.callbacks.visit import Visit
from mitooshi.errors import (
    InputError,
    MissingDataError,
    ReportedError,
)
from mitooshi.layouts.modes import ChartChoice, draw_in_mode
from mitooshi.layouts.parts.control_state import link_values
from mitooshi.layouts.parts.controls import redrawn_controls
from mitooshi.layouts.parts.markup import Updates
from mitooshi.layouts.parts.notices import stale_notice, unused_notice
from mitooshi.layouts.parts.results import RenderedPage, draw_in_view
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import View, ViewContext
from mitooshi.layouts.site import VIEWS
from mitooshi.runtime.runner import Runner


@dataclass(frozen=True)
class PageRun:
    request: Request[Any]
    display: Display
    drawn: RenderedPage
    offer: ChartChoice
    awaited: Request[Any] | None
    """A background analysis that has to run before the page is complete."""
    result: Result | None = None

    def facts(self) -> dict[str, Any]:
        """For the script: what downloads, images and copied links say, and what to wait for."""
        job = self.awaited and link(self.awaited.analysis.id, **pinned_values(self.awaited))
        # The charts on offer are known only once all are drawn.
        only = self.drawn.only
        extent = {"charts": self.offer.facts()} if only is None else {"only": only}
        return extent | {
            "pinned": query_text(pinned_values(self.request)),
            "blocks": self.drawn.blocks,
            "credit": self.drawn.credit,
            "job": job,
            "implied": subject_of(self.request, self.result),
        }

    def missing_charts(self) -> list[ReportedError]:
        return [] if self.awaited else self.offer.missing(self.display)


def read_link(sent: dict[str, Any], *, own_machine: bool = False) -> tuple[Visit, Display]:
    visit = Visit.read(sent, own_machine=own_machine)
    asked = {key: visit.given.pop(key) for key in KEYS if key in visit.given}
    while True:
        try:
            display = take_display(dict(asked))
            break
        except InputError as error:
            visit.unused.append(error)
            del asked[str(error.parameter)]
    if sent.get("framed"):
        display = Display("embed", display.charts and display.charts[:1])
    site, shows_code = str(sent.get("site", "")), bool(sent.get("showsCode"))
    return replace(
        visit, translator=replace(visit.translator, site=site, shows_code=shows_code)
    ), display


def run_view(
    runner: Runner,
    view: View[Any],
    given: dict[str, str],
    t: Translator,
    display: Display,
    mounted: str = "",
    in_view: frozenset[str] | None = None,
) -> PageRun:
    request = runner.prepare(view.analysis, given)
    shown = None
    awaited: Request[Any] | None = request
    if (result := runner.run_for_page(request)) is not None:
        named = view.companion(request.parameters, result) if view.companion else None
        second = runner.prepare(*named) if named else None
        companion = runner.run_if_quick(second) if second else None
        request = request.pinned_to(result)
        shown = ViewContext(request.parameters, result, t, companion)
        awaited = None if companion else second
        is_partial = in_view is not None and display.mode is None and not display.charts
        if is_partial and (part := draw_in_view(view, replace(shown, in_view=in_view), mounted)):
            return PageRun(request, display, part, ChartChoice(), awaited, result)
    drawn, offer = draw_in_mode(view, request, shown, t, display, mounted)
    return PageRun(request, display, drawn, offer, awaited, result)


def run_link(
    runner: Runner,
    view: View[Any],
    given: dict[str, str],
    unused: list[ReportedError],
    t: Translator,
    display: Display,
    mounted: str = "",
) -> PageRun:
    """Take each bad value out of `given` in turn, and add its error to `unused`."""
    try:
        display.check_sliders(view.analysis.parameters)
    except InputError as error:
        unused.append(error)
        display = replace(display, sliders=None)
    while True:
        try:
            outcome = run_view(runner, view, given, t, display, mounted)
        except InputError as error:
            if not _can_do_without(error, view, given):
                raise
            unused.append(error)
            del given[str(error.parameter)]
        else:
            if missing := outcome.missing_charts():
                unused += missing
                return replace(outcome, display=outcome.offer.without_missing(display))
            return outcome


def _can_do_without(error: InputError, view: View[Any], given: dict[str, str]) -> bool:
    """Other counts must never stand in for the ones that a link names."""
    kind = view.analysis.parameters.specs().get(error.parameter)
    names_data = kind is not None and error.parameter in ("dataset", "series", "region")
    return error.parameter in given and not names_data and not isinstance(error, MissingDataError)


def update_page(runner: Runner, sent: dict[str, Any]) -> dict[str, Any]:
    """Answer a moved control. On a bad value the old result stays, greyed out, under a notice.

    The parts hold components, which the route's serialiser writes as it meets them.
    """
    # Until the reader changes something, as when a job's result arrives, the link's faults stand.
    untouched = sent.get("untouched")
    visit, display = read_link(sent if untouched is None else sent | {"search": untouched})
    if visit.page not in VIEWS:
        return {"stale": True, "updates": {}}
    view, t, mounted = VIEWS[visit.page], visit.translator, str(sent.get("blocks", ""))
    try:
        if untouched is None:
            seen = sent.get("inView")
            in_view = frozenset(map(str, seen)) if isinstance(seen, list) else None
            outcome = run_view(runner, view, visit.given, t, display, mounted, in_view)
            unused = outcome.missing_charts()
        else:
            unused = list(visit.unused)
            outcome = run_link(runner, view, visit.given, unused, t, display, mounted)
    except ReportedError as error:
        notices = {"notices": {"children": [stale_notice(error, view.analysis, t)]}}
        return {"stale": True, "updates": notices}
    said: Updates = {"notices": {"children": unused_notice(unused, t, view.analysis)}}
    return outcome.facts() | {
        "updates": outcome.drawn.updates | said,
        "values": link_values(outcome.request, visit.given),
        "controls": redrawn_controls(outcome.request, t, sent.get("shapes")),
    }
