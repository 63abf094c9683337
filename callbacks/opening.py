"""From an address to a whole page."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core.display import Display
from analyses.core.runner import Runner
from callbacks.data_page import open_data_page
from callbacks.running import read_link, run_link
from callbacks.visit import Visit
from errors import InputError
from layouts.analysis_page import analysis_page, heading
from layouts.brief import brief_page
from layouts.embed import embed_page
from layouts.home import home, not_found
from layouts.parts.controls import link_state
from layouts.parts.markup import as_json
from layouts.parts.notices import no_result_notice, unused_notice
from layouts.parts.shell import shell
from layouts.parts.view import View
from layouts.present import present_page
from layouts.site import PAGE_OF, PAGES, VIEWS
from locales import texts

_DATA = "data"
_LAYOUTS = {None: analysis_page, "brief": brief_page, "present": present_page, "embed": embed_page}


def page_exists(page: str) -> bool:
    return page in ("", _DATA, *VIEWS)


def open_page(
    runner: Runner, sent: dict[str, Any], *, own_machine: bool = False
) -> tuple[Any, dict[str, Any]]:
    """The page, and what the script needs to know of it."""
    visit, display = read_link(sent, own_machine=own_machine)
    reader, current = visit.reader, None
    facts: dict[str, Any] = {}
    if view := VIEWS.get(visit.page):
        content, facts = _analysis(runner, view, visit, display)
        title, current = reader(view.analysis.text_key("title")), PAGE_OF[visit.page].address
    elif display.mode == "embed":  # No other page may appear in another site's frame.
        content, title = not_found(reader), reader("not_found.title")
    elif visit.page == _DATA:
        content, title, current = open_data_page(runner, visit), reader("data_page.title"), _DATA
    elif page_exists(visit.page):
        weekly = runner.library.has_sentinel_files()
        content = [*unused_notice(visit.unused, reader), *home(reader, weekly_reports=weekly)]
        title = reader("home.title")
    else:
        content, title = not_found(reader), reader("not_found.title")
    pages = {page.address: reader(f"pages.{page.name}.title") for page in PAGES}
    pages[_DATA] = reader("data_page.title")
    words = {
        key.removeprefix("script."): text
        for key, text in texts(reader.language).items()
        if key.startswith("script.")
    }
    facts |= {
        "serial": sent.get("serial"),
        "page": visit.page,
        "title": f"{title} · mitooshi",
        "language": reader.language,
        "choseLanguage": reader.chose_language,
        "words": words,
    }
    # A link with no result gets the whole site around its notice, except in a frame.
    if display.mode == "embed" or (display.mode and "display" in facts):
        # A new key makes React start afresh, without what the scripts wrote into the last page.
        main = html.Main(content, tabIndex=-1, key=str(facts["serial"]))
        return as_json([main]), facts | {"mode": display.mode}
    return as_json(shell(content, reader, pages, current)), facts


def _analysis(
    runner: Runner, view: View[Any], visit: Visit, display: Display
) -> tuple[list[Component], dict[str, Any]]:
    reader, given, unused = visit.reader, dict(visit.given), list(visit.unused)
    try:
        outcome = run_link(runner, view, given, unused, reader, display)
    except InputError as error:
        notice = no_result_notice(error, view.analysis, given, reader)
        top = [] if display.mode == "embed" else heading(view, reader)
        return [*top, notice, *unused_notice(unused, reader)], {}
    notices = unused_notice(unused, reader, view.analysis)
    layout = _LAYOUTS[display.mode]
    content = layout(view, outcome.request, outcome.drawn, notices, reader)
    return content, outcome.facts() | {
        "parameters": link_state(outcome.request, given),
        "display": outcome.display.link_values(),
    }
