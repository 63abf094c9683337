"""The parts of a page that follow the controls.

They are built for every frame of a drag, so as plain elements and not as Dash's components.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from analyses.core import Analysis
from analyses.core.result import origin_message, source_message
from datasets.library import PUBLIC, SAMPLE
from layouts.parts.blocks import block, block_updates
from layouts.parts.markup import Updates, element
from layouts.parts.view import KeyFigure, Shown, View

_HISTORICAL_AFTER = timedelta(weeks=4)


@dataclass(frozen=True)
class Drawn:
    updates: Updates
    blocks: str = ""
    """Names the blocks on show. While it stays the same, they are updated and not replaced."""
    credit: str = ""
    """The line under an exported image."""


def draw(view: View[Any], shown: Shown[Any], mounted: str) -> Drawn:
    analysis, reader = view.analysis, shown.reader
    items = view.blocks(shown)
    signature = repr([(item.id, item.tables, item.wide) for item in items])
    updates: Updates = {
        "answer": {"children": reader(shown.result.answer)},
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
    credit = reader(
        "chart.credit",
        kind=reader(f"kind.{analysis.kind}.label"),
        data=origin_message(shown.result.data),
        source=reader(f"source.{analysis.citation}_short"),
    )
    return Drawn(updates, signature, credit)


def nothing_drawn() -> Drawn:
    parts = ("answer", "badges", "key-figures", "warnings", "files", "blocks")
    return Drawn({part: {"children": []} for part in parts})


def _badges(analysis: Analysis[Any], shown: Shown[Any]) -> list[Any]:
    reader, used = shown.reader, shown.result.data
    kind = f"kind.{analysis.kind}"
    badges = [
        # The badges open the result, which would otherwise fall under the heading "Settings".
        element("H2", reader("page.result"), className="spoken"),
        element(
            "Span", reader(f"{kind}.label"), title=reader(f"{kind}.help"), className="badge kind"
        ),
        element("Span", reader(origin_message(used)), className=f"badge {used.origin}"),
    ]
    if used.origin == "sample":
        badges.append(
            element("A", reader("page.get_real_data"), href=_data_link(shown), className="badge")
        )
    old = used.last_day and date.today() - used.last_day > _HISTORICAL_AFTER
    if old and used.origin != "sample":
        badges.append(element("Span", reader("origin.historical"), className="badge"))
    if number := len(shown.result.warnings):
        label = reader("page.to_warnings", number=number)
        badges.append(element("Button", label, className="badge to-warnings"))
    return badges


def _key_figure(figure: KeyFigure) -> Any:
    value = element("Dd", figure.value, className="value")
    detail = element("Dd", figure.detail, className="detail")
    return element("Div", [element("Dt", figure.label), value, detail])


def _warnings(shown: Shown[Any]) -> list[Any]:
    if not shown.result.warnings:
        return []
    items = [element("Li", shown.reader(warning)) for warning in shown.result.warnings]
    return [element("H2", shown.reader("page.warnings")), element("Ul", items)]


def _files(shown: Shown[Any]) -> list[Any]:
    reader, sources = shown.reader, shown.result.data.sources
    if not sources or shown.result.data.origin == "sample":
        return []
    items = [
        element("Li", [element("Code", source.name), " ", reader(source_message(source))])
        for source in sources
    ]
    more = element("A", reader("page.about_data"), href=_data_link(shown))
    return [element("H2", reader("page.files")), element("Ul", items, tabIndex=0), more]


def _data_link(shown: Shown[Any]) -> str:
    named = getattr(shown.parameters, "dataset", None) or ()
    uploads = tuple(name for name in named if name not in (PUBLIC, SAMPLE))
    return shown.reader.link("data", dataset=uploads or None)
