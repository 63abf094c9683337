"""The pages, one for each source document, and the analyses that are their tabs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from mitooshi.analyses.core.discovery import declared_in
from mitooshi.layouts.parts.view import View

T = TypeVar("T")

# Tabs by group. A page's texts are under `pages.NAME`, and a named group's under `groups.`.
_ORDER: Mapping[str, Mapping[str, str]] = {
    "week": {"": "this-week districts seasons ages notifiable alerts"},
    "variants": {"": "variant-sir"},
    "omicron": {"": "omicron omicron-scenarios omicron-contours omicron-outlook omicron-review"},
    "rt": {
        "now": "rt regions week-ratio variants",
        "outlook": "forecast drivers backtest",
        "hospitals": "beds bed-forecast severity",
    },
    "pass": {"": "vaccine-pass vaccine-pass-scenarios town mobility"},
    "effectiveness": {"": "vaccine-effectiveness immunity"},
}

VIEWS: dict[str, View[Any]] = {
    view.analysis.id: view for view in declared_in("mitooshi.layouts", View)
}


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


def _tabs(ids: str) -> list[View[Any]]:
    """Those listed, each followed by any view that names it as `after`."""
    return [
        view
        for tab in ids.split()
        for view in (VIEWS[tab], *(v for v in VIEWS.values() if v.after == tab))
    ]


PAGES = tuple(
    Page(name, {group: _tabs(ids) for group, ids in groups.items()})
    for name, groups in _ORDER.items()
)
PAGE_OF = {view.analysis.id: page for page in PAGES for view in page.views}


def in_site_order(items: Iterable[T], analysis_id: Callable[[T], str]) -> list[T]:
    return sorted(items, key=lambda item: list(PAGE_OF).index(analysis_id(item)))
