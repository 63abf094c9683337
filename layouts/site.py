"""The pages, one for each source document, and the analyses that are their tabs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from analyses.core.discovery import declared_in
from layouts.parts.view import View

T = TypeVar("T")

# Tabs by group. A page's texts are under `pages.NAME`, and a named group's under `groups.`.
_ORDER: Mapping[str, Mapping[str, str]] = {
    "variants": {"": "variant-sir"},
    "omicron": {"": "omicron omicron-scenarios omicron-contours omicron-outlook omicron-review"},
    "rt": {
        "now": "this-week rt regions week-ratio variants",
        "outlook": "forecast drivers backtest",
        "hospitals": "beds bed-forecast severity",
    },
    "pass": {"": "vaccine-pass vaccine-pass-scenarios town mobility"},
    "effectiveness": {"": "vaccine-effectiveness immunity"},
}

VIEWS: dict[str, View[Any]] = {view.analysis.id: view for view in declared_in("layouts", View)}


@dataclass(frozen=True)
class Page:
    name: str
    tabs: Mapping[str, list[View[Any]]]

    @property
    def views(self) -> list[View[Any]]:
        return [view for group in self.tabs.values() for view in group]

    @property
    def address(self) -> str:
        """The tab that has the page's name, else the first."""
        tabs = [view.analysis.id for view in self.views]
        return self.name if self.name in tabs else tabs[0]


def _page(name: str, groups: Mapping[str, str]) -> Page:
    tabs = {
        group: [VIEWS[tab] for tab in ids.split() if tab in VIEWS] for group, ids in groups.items()
    }
    return Page(name, {group: views for group, views in tabs.items() if views})


PAGES = tuple(page for name, groups in _ORDER.items() if (page := _page(name, groups)).views)
PAGE_OF = {view.analysis.id: page for page in PAGES for view in page.views}


def in_site_order(items: Iterable[T], analysis_id: Callable[[T], str]) -> list[T]:
    return sorted(items, key=lambda item: list(PAGE_OF).index(analysis_id(item)))
