"""From an address to a whole page."""

from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core.display import Display
from mitooshi.callbacks.data_page import open_data_page
from mitooshi.callbacks.following import follow, menu_takes, takes
from mitooshi.callbacks.running import read_link, run_link
from mitooshi.callbacks.talks import is_talk_page, open_talk_page, with_talk
from mitooshi.callbacks.visit import Visit
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.layouts.analysis_page import analysis_page, heading
from mitooshi.layouts.brief import brief_page
from mitooshi.layouts.embed import embed_page
from mitooshi.layouts.home.page import NEWEST, home, not_found
from mitooshi.layouts.parts.control_state import link_state
from mitooshi.layouts.parts.controls import control_shapes
from mitooshi.layouts.parts.left_behind import left_behind_notice, older_data_notice
from mitooshi.layouts.parts.markup import as_json, from_folder
from mitooshi.layouts.parts.notices import no_result_notice, unused_notice
from mitooshi.layouts.parts.shell import shell
from mitooshi.layouts.parts.view import View
from mitooshi.layouts.present import present_page
from mitooshi.layouts.site import PAGE_OF, PAGES, VIEWS
from mitooshi.locales import texts
from mitooshi.runtime.newest import newest_series
from mitooshi.runtime.runner import Runner

_DATA = "data"
_LAYOUTS = {None: analysis_page, "brief": brief_page, "present": present_page, "embed": embed_page}


def page_exists(page: str) -> bool:
    return page in ("", _DATA, *VIEWS) or is_talk_page(page)


def open_page(
    runner: Runner, sent: dict[str, Any], *, own_machine: bool = False
) -> tuple[Any, dict[str, Any]]:
    """The page, and what the script needs to know of it."""
    visit, display = read_link(sent, own_machine=own_machine)
    t, current = visit.translator, None
    facts: dict[str, Any] = {}
    if view := VIEWS.get(visit.page):
        if NEWEST.items() <= visit.given.items() and display.mode is None:
            content, facts = _on_newest_data(runner, view, visit)
        elif sent.get("follow") and display.mode is None:
            content, facts = _followed(runner, view, visit, sent["follow"])
        else:
            content, facts = _analysis(runner, view, visit, display)
        content, facts = with_talk(runner, (content, facts), display, t)
        facts["takes"] = takes(view.analysis)
        title, current = t(view.analysis.text_key("title")), PAGE_OF[visit.page].address
    elif display.mode == "embed":  # No other page may appear in another site's frame.
        content, title = not_found(t), t("not_found.title")
    elif is_talk_page(visit.page):
        title, (content, facts) = open_talk_page(runner, visit, display)
    elif visit.page == _DATA:
        content, title, current = open_data_page(runner, visit), t("data_page.title"), _DATA
    elif page_exists(visit.page):
        weekly, dataset = runner.library.has_sentinel_files(), visit.given.get("dataset")
        content = [*unused_notice(visit.unused, t), *home(t, dataset, weekly_reports=weekly)]
        title = t("home.title")
    else:
        content, title = not_found(t), t("not_found.title")
    pages = {page.address: t(f"pages.{page.name}.title") for page in PAGES}
    pages[_DATA] = t("data_page.title")
    words = {
        key.removeprefix("script."): text
        for key, text in texts(t.language).items()
        if key.startswith("script.")
    }
    facts |= {
        "serial": sent.get("serial"),
        "page": visit.page,
        "title": f"{title} · mitooshi",
        "language": t.language,
        "choseLanguage": t.chose_language,
        "words": words,
        "menu": {page.address: menu_takes(VIEWS[page.address].analysis) for page in PAGES},
    }
    # A link with no result gets the whole site around its notice, except in a frame.
    if display.mode == "embed" or (display.mode and "display" in facts) or "mode" in facts:
        # A new key makes React start afresh, without what the scripts wrote into the last page.
        main = html.Main(content, tabIndex=-1, key=str(facts["serial"]))
        return from_folder(as_json([main]), visit.page), {"mode": display.mode} | facts
    return from_folder(as_json(shell(content, t, pages, current)), visit.page), facts


def _on_newest_data(
    runner: Runner, view: View[Any], visit: Visit
) -> tuple[list[Component], dict[str, Any]]:
    """A beginner's link. Its `series` and `region` are wishes, which the data may not grant."""
    rest = {name: value for name, value in visit.given.items() if name not in NEWEST}
    series, region = rest.pop("series", None), rest.pop("region", None)
    newest = newest_series(runner, view.analysis, series)
    subject = {"series": newest.usable, "region": region} if newest.usable else {}
    subject = {name: value for name, value in subject.items() if value}
    content, facts = _followed(runner, view, replace(visit, given=rest), subject)
    if newest.passed_over and newest.cause:
        t = visit.translator
        notice = older_data_notice(newest.passed_over, newest.cause, t)
        content.insert(len(heading(view, t)), notice)
        facts["followed"] = {"series": newest.passed_over} | ({"region": region} if region else {})
    return content, facts


def _followed(
    runner: Runner, view: View[Any], visit: Visit, subject: object
) -> tuple[list[Component], dict[str, Any]]:
    """A page reached by a tab or the top menu. Its address becomes that of what it could use."""
    t = visit.translator
    given, left = follow(runner, view.analysis, visit.given, subject)
    content, facts = _analysis(runner, view, replace(visit, given=given), Display())
    under_heading = len(heading(view, t))
    content[under_heading:under_heading] = left_behind_notice(left, view.analysis, t)
    return content, facts | {"followed": subject, "address": t.link(visit.page, **given)}


def _analysis(
    runner: Runner, view: View[Any], visit: Visit, display: Display
) -> tuple[list[Component], dict[str, Any]]:
    t, given, unused = visit.translator, dict(visit.given), list(visit.unused)
    try:
        outcome = run_link(runner, view, given, unused, t, display)
    except ReportedError as error:
        notice = no_result_notice(error, view.analysis, given, t)
        top = [] if display.mode == "embed" else heading(view, t)
        return [*top, notice, *unused_notice(unused, t)], {}
    notices = unused_notice(unused, t, view.analysis)
    layout = _LAYOUTS[display.mode]
    content = layout(view, outcome.request, outcome.drawn, notices, t)
    return content, outcome.facts() | {
        "parameters": link_state(outcome.request, given),
        "shapes": control_shapes(outcome.request, t),
        "display": outcome.display.link_values(),
    }
