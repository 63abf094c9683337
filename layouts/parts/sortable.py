"""A table that a click on a heading sorts (see assets/sortable.js), and small curves for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from urllib.parse import quote

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Column
from mitooshi.layouts.parts.markup import data

_WIDTH, _HEIGHT, _MARGIN = 120, 28, 2


@dataclass(frozen=True)
class Heading:
    label: str
    sorts: bool = True
    on_phone: bool = True
    """False leaves the column out on a narrow screen."""


@dataclass(frozen=True)
class Cell:
    content: str | Component
    order: float | str | None = None
    """What it sorts by. None and NaN come last either way."""


def sortable_table(
    name: str, headings: Sequence[Heading], rows: Iterable[Sequence[Cell]]
) -> Component:
    """The first cell of a row is its heading. The chosen order is kept under `name`."""
    head = [
        html.Th(html.Button(at.label) if at.sorts else at.label, scope="col", className=_style(at))
        for at in headings
    ]
    body = [
        html.Tr(
            [_cell(*pair, first=not i) for i, pair in enumerate(zip(row, headings, strict=True))]
        )
        for row in rows
    ]
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)], **data(sortable=name))
    return html.Div(table, className="plain-table sortable", tabIndex=0)


def small_curve(
    values: Column, low: float, high: float, colour: str, label: str, level: float | None = None
) -> Component:
    """An image of `values` between `low` and `high`, with gaps at NaN and a line at `level`."""

    def height(value: Column | float) -> Column:
        share = np.clip((np.asarray(value) - low) / ((high - low) or 1), 0, 1)
        return np.asarray(_HEIGHT - _MARGIN - share * (_HEIGHT - 2 * _MARGIN))

    across, up = np.linspace(_MARGIN, _WIDTH - _MARGIN, len(values)), height(values)
    joined = np.append(False, np.isfinite(up))[:-1]
    path = "".join(
        f"L{x:.0f} {y:.1f}" if continues else f"M{x:.0f} {y:.1f}h0"
        for x, y, continues in zip(across, up, joined, strict=True)
        if np.isfinite(y)
    )
    rule = "" if level is None else f"M0 {height(level):.1f}H{_WIDTH}"
    image = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {_WIDTH} {_HEIGHT}' fill='none'>"
        f"<path d='{rule}' stroke='{palette.AXIS}'/>"
        f"<path d='{path}' stroke='{colour}' stroke-width='1.8' stroke-linecap='round'/></svg>"
    )
    source = "data:image/svg+xml," + quote(image, safe=" '=/:")
    return html.Img(src=source, alt=label, width=_WIDTH, height=_HEIGHT, className="small-curve")


def _cell(cell: Cell, heading: Heading, *, first: bool) -> Component:
    unknown = cell.order is None or (isinstance(cell.order, float) and np.isnan(cell.order))
    props = {"className": _style(heading), **data(order="" if unknown else str(cell.order))}
    return html.Th(cell.content, scope="row", **props) if first else html.Td(cell.content, **props)


def _style(heading: Heading) -> str:
    return "" if heading.on_phone else "not-on-phone"
