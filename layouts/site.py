"""The pages, one for each source document, and the analyses that are their tabs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from layouts import variant_sir
from layouts.omicron import contours, outlook, projection, review, scenarios
from layouts.parts.view import View
from layouts.rt import estimate


@dataclass(frozen=True)
class Page:
    name: str
    """Its texts are under `pages.NAME`."""
    tabs: Mapping[str, tuple[View[Any], ...]]
    """By group. A named group has its heading under `groups.`."""
    examples: Mapping[str, tuple[str, Mapping[str, object]]]
    """The ready links on the home page: an analysis and its values, by the name of the text."""

    @property
    def views(self) -> list[View[Any]]:
        return [view for group in self.tabs.values() for view in group]

    @property
    def address(self) -> str:
        return self.views[0].analysis.id


PAGES = (
    Page(
        "variants",
        {"": (variant_sir.VIEW,)},
        {
            "takeover": ("variant-sir", {"days": 80, "log": True}),
            "race": ("variant-sir", {"preset": "fig12"}),
        },
    ),
    Page(
        "omicron",
        {"": (projection.VIEW, scenarios.VIEW, contours.VIEW, outlook.VIEW, review.VIEW)},
        {
            "milder": ("omicron", {"rel_brn": 1.5, "rel_severity": 0.25}),
            "offset": ("omicron-contours", {}),
        },
    ),
    Page(
        "rt",
        {"": (estimate.VIEW,)},
        {"whole": ("rt", {"span": "all"})},
    ),
)
VIEWS = {view.analysis.id: view for page in PAGES for view in page.views}
PAGE_OF = {view.analysis.id: page for page in PAGES for view in page.views}
