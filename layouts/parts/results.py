"""The parts of a page that follow the controls.

They are built for every frame of a drag, so as plain elements and not as Dash's components.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from mitooshi.analyses.core import Analysis
from mitooshi.analyses.core.result import source_message
from mitooshi.analyses.inputs.revision import REVISED
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.layouts.parts.assumptions import data_origin
from mitooshi.layouts.parts.blocks import block, block_updates
from mitooshi.layouts.parts.markup import Updates, element
from mitooshi.layouts.parts.view import Block, KeyFigure, View, ViewContext

_HISTORICAL_AFTER = timedelta(weeks=4)


@dataclass(frozen=True)
class RenderedPage:
    updates: Updates
    blocks: str = ""
    """Names the blocks on show. While it stays the same, they are updated and not replaced."""
    credit: str = ""
    """The line under an exported image."""
    only: list[str] | None = None
    """The blocks that `updates` covers, where it leaves others as they were."""


def draw(view: View[Any], shown: ViewContext[Any], mounted: str) -> RenderedPage:
    analysis, t = view.analysis, shown.translator
    items = view.blocks(shown)
    signature = _signature(items) if shown.in_view is None else mounted
    updates: Updates = {
        "answer": {"children": t(shown.result.answer)},
        "badges": {"children": _badges(analysis, shown)},
        "key-figures": {"children": list(map(_key_figure, view.key_figures(shown)))},
        "warnings": {"children": _warnings(shown)},
        "files": {"children": _files(shown)},
    }
    if signature == mounted:
        for item in items:
            updates |= block_updates(item, shown)
    else:
        updates["blocks"] = {"children": [block(analysis, item, shown) for item in items]}
    credit = t(
        "chart.credit",
        kind=t(analysis.text_key(f"kind.{analysis.kind}.label")),
        data=data_origin(shown.parameters, shown.result),
        source=t(f"source.{analysis.citation}_short"),
    )
    only = None if shown.in_view is None else [item.id for item in items]
    return RenderedPage(updates, signature, credit, only)


def draw_in_view(view: View[Any], shown: ViewContext[Any], mounted: str) -> RenderedPage | None:
    """None if the blocks in view are no longer those on the page, so that all must be drawn."""
    built = view.blocks(shown)
    items = [item for item in built if shown.wants(item.id)]
    are_mounted = all(_signature([item])[1:-1] in mounted for item in built)
    if not mounted or not are_mounted or frozenset(item.id for item in items) != shown.in_view:
        return None
    return draw(replace(view, blocks=lambda _: items), shown, mounted)


def _signature(items: Sequence[Block]) -> str:
    return repr([(item.id, item.tables, item.wide) for item in items])


def nothing_drawn() -> RenderedPage:
    parts = ("answer", "badges", "key-figures", "warnings", "files", "blocks")
    return RenderedPage({part: {"children": []} for part in parts})


def _badges(analysis: Analysis[Any], shown: ViewContext[Any]) -> list[Any]:
    t, used = shown.translator, shown.result.data
    label, about = (t(analysis.text_key(f"kind.{analysis.kind}.{it}")) for it in ("label", "help"))
    origin = data_origin(shown.parameters, shown.result)
    badges = [
        # The badges open the result, which would otherwise fall under the heading "Settings".
        element("H2", t("page.result"), className="spoken"),
        element("Span", label, title=about, className="badge kind"),
        element("Span", t(origin), className=f"badge {used.origin}"),
    ]
    if used.origin == "sample":
        badges.append(
            element("A", t("page.get_real_data"), href=_data_link(shown), className="badge")
        )
    old = used.last_day and date.today() - used.last_day > _HISTORICAL_AFTER
    if old and used.origin != "sample":
        badges.append(element("Span", t("origin.historical"), className="badge"))
    if REVISED in shown.result.warnings:
        badges.append(element("Strong", t("editions.revised_badge"), className="badge sample"))
    if number := len(shown.result.warnings):
        label = t("page.to_warnings", number=number)
        badges.append(element("Button", label, className="badge to-warnings"))
    return badges


def _key_figure(figure: KeyFigure) -> Any:
    value = element("Dd", figure.value, className="value")
    detail = element("Dd", figure.detail, className="detail")
    return element("Div", [element("Dt", figure.label), value, detail])


def _warnings(shown: ViewContext[Any]) -> list[Any]:
    if not shown.result.warnings:
        return []
    items = [element("Li", shown.translator(warning)) for warning in shown.result.warnings]
    return [element("H2", shown.translator("page.warnings")), element("Ul", items)]


def _files(shown: ViewContext[Any]) -> list[Any]:
    t, sources = shown.translator, shown.result.data.sources
    if not sources or shown.result.data.origin == "sample":
        return []
    items = [
        element("Li", [element("Code", source.name), " ", t(source_message(source))])
        for source in sources
    ]
    more = element("A", t("page.about_data"), href=_data_link(shown))
    return [element("H2", t("page.files")), element("Ul", items, tabIndex=0), more]


def _data_link(shown: ViewContext[Any]) -> str:
    named = getattr(shown.parameters, "dataset", None) or ()
    uploads = tuple(name for name in named if name not in (PUBLIC, SAMPLE))
    return shown.translator.link("data", dataset=uploads or None)
