"""A file's first rows and the role of each column, for its owner to check and to change."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from mitooshi.datasets.parsing.formats.header import PERSONAL_ROLES, Header, guess_header
from mitooshi.datasets.parsing.formats.official import official_layout
from mitooshi.datasets.parsing.formats.recognition import chosen_page, plan_of, published_plan
from mitooshi.datasets.parsing.formats.region_list import region_list_header
from mitooshi.datasets.parsing.formats.roles import OFFERED_ROLES, UNUSED
from mitooshi.datasets.parsing.formats.turning import upright
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reading.containers import opening_grids
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import tidy_label
from mitooshi.locales import Message, message

_ROWS, _COLUMNS = 8, 200
_LABEL_ROLES = {"area": "group", "part": "indicator", "measure": "origin"}


@dataclass(frozen=True)
class PreviewColumn:
    """`number` counts from 1. `role` is empty where a publisher's layout fixes it."""

    number: int
    heading: str
    role: str


@dataclass(frozen=True)
class FilePreview:
    """Empty if the file cannot be opened yet, as when its encoding or sheet is in question.

    `roles` are those that a menu may offer; there are none for a publisher's own layout.
    A table with its dates along the top is shown turned, as it is read.
    """

    columns: tuple[PreviewColumn, ...] = ()
    rows: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    roles: tuple[str, ...] = ()
    more_columns: int = 0


def role_label(role: str) -> Message:
    return message(f"data.role.{role}")


def role_options(roles: Mapping[int, str]) -> dict[str, str]:
    """What to pass to `ReadOptions.updated` so that these column numbers get these roles."""
    return {"columns": ",".join(f"#{number}:{role}" for number, role in roles.items())}


def preview(content: bytes, name: str, options: ReadOptions | None = None) -> FilePreview:
    """Never raises ReadingError: reading the file reports what is wrong with it."""
    options = options or ReadOptions()
    try:
        page = chosen_page(opening_grids(content, options.encoding), name, options)
        if official := official_layout(page):
            return _preview(page, official.header, None)
        if plan := published_plan(page):
            return _preview(page, plan.header, None)
        header = region_list_header(page) or guess_header(upright(page))
    except ReadingError:
        return FilePreview()
    roles = {column: role.name for column, role in header.roles.items()}
    with suppress(ReadingError):
        roles = _roles_in(header, plan_of(page)[1])
    return _preview(header.page, header.row, roles)


def _roles_in(header: Header, plan: Plan) -> dict[int, str]:
    """The roles of the columns that the plan reads."""
    named = {column: role.name for column, role in header.roles.items()}
    kept = (*PERSONAL_ROLES, "parent") if plan.layout in ("line_list", "regions") else ()
    roles = {column: role for column, role in named.items() if role in kept}
    roles |= {int(column): named.get(int(column), "date") for column in plan.dates}
    for label in plan.labels:
        for column in map(int, label.columns):
            held = named.get(column, UNUSED)
            role = _LABEL_ROLES.get(label.dimension, label.dimension)
            roles[column] = held if held in ("region_code", "age", "dose", "sex") else role
    for value in plan.values:
        roles[int(value.column)] = named.get(int(value.column)) or _unnamed_role(value)
    return roles


def _unnamed_role(value: Value) -> str:
    if value.stratum:
        return "sex_counts"
    return "age_counts" if value.age else "region_counts" if value.region else "count"


def _preview(page: Sheet, row: int, roles: dict[int, str] | None) -> FilePreview:
    below = page.below(row)[:_ROWS]
    width = max(map(len, [page.opening.get(row, []), *below]))
    shown = range(min(width, _COLUMNS))

    def role(column: int) -> str:
        if roles is None:
            return ""
        return roles[column] if roles.get(column) in OFFERED_ROLES else UNUSED

    return FilePreview(
        tuple(PreviewColumn(n + 1, page.heading(row, n), role(n)) for n in shown),
        tuple(tuple(tidy_label(cell(cells, n)) for n in shown) for cells in below),
        () if roles is None else OFFERED_ROLES,
        width - len(shown),
    )
