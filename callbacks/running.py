"""From the values in a link to what a page shows of them."""

from dataclasses import dataclass, replace
from typing import Any

from analyses.core import Request
from analyses.core.display import KEYS, Display, take_display
from analyses.core.links import link, pinned_values, query_text
from analyses.core.runner import Runner
from callbacks.visit import Visit
from errors import InputError, MissingDataError
from layouts.modes import Offer, draw_in_mode
from layouts.parts.controls import data_defaults
from layouts.parts.markup import Updates, as_json
from layouts.parts.notices import stale_notice, unused_notice
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn
from layouts.parts.view import Shown, View
from layouts.site import VIEWS


@dataclass(frozen=True)
class Outcome:
    request: Request[Any]
    display: Display
    drawn: Drawn
    offer: Offer
    awaited: Request[Any] | None
    """A slow analysis that has to run before the page is complete."""

    def facts(self) -> dict[str, Any]:
        """For the script: what downloads, images and copied links say, and what to wait for."""
        job = self.awaited and link(self.awaited.analysis.id, **pinned_values(self.awaited))
        return {
            "pinned": query_text(pinned_values(self.request)),
            "blocks": self.drawn.blocks,
            "credit": self.drawn.credit,
            "charts": self.offer.facts(),
            "job": job,
            "defaults": data_defaults(self.request),
        }

    def missing_charts(self) -> list[InputError]:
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
    return replace(visit, reader=replace(visit.reader, site=site, shows_code=shows_code)), display


def run_view(
    runner: Runner,
    view: View[Any],
    given: dict[str, str],
    reader: Reader,
    display: Display,
    mounted: str = "",
) -> Outcome:
    request = runner.prepare(view.analysis, given)
    shown = None
    awaited: Request[Any] | None = request
    if (result := runner.run_if_quick(request)) is not None:
        second = runner.prepare(*view.companion(request.parameters)) if view.companion else None
        companion = runner.run_if_quick(second) if second else None
        shown = Shown(request.parameters, result, reader, companion)
        awaited = None if companion else second
    drawn, offer = draw_in_mode(view, request, shown, reader, display, mounted)
    return Outcome(request, display, drawn, offer, awaited)


def run_link(
    runner: Runner,
    view: View[Any],
    given: dict[str, str],
    unused: list[InputError],
    reader: Reader,
    display: Display,
    mounted: str = "",
) -> Outcome:
    """Take each bad value out of `given` in turn, and add its error to `unused`."""
    try:
        display.check_sliders(view.analysis.parameters)
    except InputError as error:
        unused.append(error)
        display = replace(display, sliders=None)
    while True:
        try:
            outcome = run_view(runner, view, given, reader, display, mounted)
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
    kind = view.analysis.parameters.kinds().get(error.parameter)
    names_data = kind is not None and error.parameter in ("dataset", "series", "region")
    return error.parameter in given and not names_data and not isinstance(error, MissingDataError)


def update_page(runner: Runner, sent: dict[str, Any]) -> dict[str, Any]:
    """Answer a moved control. On a bad value the old result stays, greyed out, under a notice."""
    # Until the reader changes something, as when a slow result arrives, the link's faults stand.
    untouched = sent.get("untouched")
    visit, display = read_link(sent if untouched is None else sent | {"search": untouched})
    if visit.page not in VIEWS:
        return {"stale": True, "updates": {}}
    view, reader, mounted = VIEWS[visit.page], visit.reader, str(sent.get("blocks", ""))
    try:
        if untouched is None:
            outcome = run_view(runner, view, visit.given, reader, display, mounted)
            unused = outcome.missing_charts()
        else:
            unused = list(visit.unused)
            outcome = run_link(runner, view, visit.given, unused, reader, display, mounted)
    except InputError as error:
        notices = {"notices": {"children": [stale_notice(error, view.analysis, reader)]}}
        return {"stale": True, "updates": as_json(notices)}
    said: Updates = {"notices": {"children": unused_notice(unused, reader, view.analysis)}}
    return outcome.facts() | {"updates": as_json(outcome.drawn.updates | said)}
