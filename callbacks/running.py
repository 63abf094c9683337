"""From the values in a link to what a page shows of them."""

from dataclasses import dataclass
from typing import Any

from analyses.core import Request
from analyses.core.links import link, pinned_values, query_text
from analyses.core.runner import Runner
from callbacks.visit import Visit
from errors import InputError
from layouts.parts.controls import data_defaults
from layouts.parts.markup import Updates, as_json
from layouts.parts.notices import stale_notice
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn, draw, nothing_drawn
from layouts.parts.view import Shown, View
from layouts.site import VIEWS


@dataclass(frozen=True)
class Outcome:
    request: Request[Any]
    drawn: Drawn
    awaited: Request[Any] | None
    """A slow analysis that has to run before the page is complete."""

    def facts(self) -> dict[str, Any]:
        """For the script: what downloads, images and copied links say, and what to wait for."""
        job = self.awaited and link(self.awaited.analysis.id, **pinned_values(self.awaited))
        return {
            "pinned": query_text(pinned_values(self.request)),
            "blocks": self.drawn.blocks,
            "credit": self.drawn.credit,
            "job": job,
            "defaults": data_defaults(self.request),
        }


def run_view(
    runner: Runner, view: View[Any], given: dict[str, str], reader: Reader, mounted: str = ""
) -> Outcome:
    request = runner.prepare(view.analysis, given)
    result = runner.run_if_quick(request)
    if result is None:
        return Outcome(request, nothing_drawn(), request)
    second = runner.prepare(*view.companion(request.parameters)) if view.companion else None
    companion = runner.run_if_quick(second) if second else None
    drawn = draw(view, Shown(request.parameters, result, reader, companion), mounted)
    return Outcome(request, drawn, None if companion else second)


def update_page(runner: Runner, sent: dict[str, Any]) -> dict[str, Any]:
    """Answer a moved control. On a bad value the old result stays, greyed out, under a notice."""
    visit = Visit.read(sent)
    if visit.page not in VIEWS:
        return {"stale": True, "updates": {}}
    try:
        mounted = str(sent.get("blocks", ""))
        outcome = run_view(runner, VIEWS[visit.page], visit.given, visit.reader, mounted)
    except InputError as error:
        notices = {
            "notices": {"children": [stale_notice(error, VIEWS[visit.page].analysis, visit.reader)]}
        }
        return {"stale": True, "updates": as_json(notices)}
    updates: Updates = outcome.drawn.updates | {"notices": {"children": []}}
    return outcome.facts() | {"updates": as_json(updates)}
