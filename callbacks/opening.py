"""From an address to a whole page."""

from typing import Any

from dash.development.base_component import Component

from analyses.core.runner import Runner
from callbacks.data_page import open_data_page
from callbacks.running import run_view
from callbacks.visit import Visit
from errors import InputError, MissingDataError
from layouts.analysis_page import analysis_page, heading
from layouts.home import home, not_found
from layouts.parts.controls import link_state
from layouts.parts.markup import as_json
from layouts.parts.notices import no_result_notice, unused_notice
from layouts.parts.shell import shell
from layouts.parts.view import View
from layouts.site import PAGE_OF, PAGES, VIEWS
from locales import texts

_DATA = "data"


def page_exists(page: str) -> bool:
    return page in ("", _DATA, *VIEWS)


def open_page(
    runner: Runner, sent: dict[str, Any], *, own_machine: bool = False
) -> tuple[Any, dict[str, Any]]:
    """The page, and what the script needs to know of it."""
    visit = Visit.read(sent, own_machine=own_machine)
    reader, current = visit.reader, None
    facts: dict[str, Any] = {}
    if view := VIEWS.get(visit.page):
        content, facts = _analysis(runner, view, visit)
        title, current = reader(view.analysis.text_key("title")), PAGE_OF[visit.page].address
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
    return as_json(shell(content, reader, pages, current)), facts


def _analysis(
    runner: Runner, view: View[Any], visit: Visit
) -> tuple[list[Component], dict[str, Any]]:
    """Leave out each bad value in turn, and say so."""
    given, unused, reader = dict(visit.given), list(visit.unused), visit.reader
    while True:
        try:
            outcome = run_view(runner, view, given, reader)
            break
        except InputError as error:
            if not _can_do_without(error, view, given):
                notices = [no_result_notice(error, view.analysis, given, reader)]
                return [*heading(view, reader), *notices, *unused_notice(unused, reader)], {}
            unused.append(error)
            del given[str(error.parameter)]
    content = analysis_page(
        view, outcome.request, outcome.drawn, unused_notice(unused, reader, view.analysis), reader
    )
    return content, outcome.facts() | {"parameters": link_state(outcome.request, given)}


def _can_do_without(error: InputError, view: View[Any], given: dict[str, str]) -> bool:
    """Other counts must never stand in for the ones that a link names."""
    kind = view.analysis.parameters.kinds().get(error.parameter)
    names_data = kind is not None and error.parameter in ("dataset", "series", "region")
    return error.parameter in given and not names_data and not isinstance(error, MissingDataError)
