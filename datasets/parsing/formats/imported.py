"""Cases that were infected elsewhere, beside those that were infected locally."""

from dataclasses import replace

import numpy as np

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.formats.roles import role_of
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

ORIGINS = ("local", "imported")


def origin_label(header: Header, plan: Plan, column: int) -> Label | None:
    """For a column that says of each row which it is. A row that does not say counts as local."""
    origins = set(map(_origin, header.texts(column).values[:20]))
    if (
        not plan.measures <= {"cases", "onsets"}
        or len(header.texts(column).values) > 4
        or origins - {""} != set(ORIGINS)
    ):
        return None
    if plan.values and "" in origins:
        return None
    return Label("measure", (column,), lambda text: _origin(text) or "local")


def with_origins(plan: Plan) -> Plan:
    """Cases of both origins are cases, and each origin is kept beside them."""
    by_row = any(label.dimension == "measure" for label in plan.labels) and plan.key.measure in (
        "cases",
        "onsets",
    )
    if not by_row and plan.measures.isdisjoint(ORIGINS):
        return plan
    noted = replace(plan, notes=(*plan.notes, message("data.note.imported")))
    return noted.then(lambda table: _with_all_cases(table, plan.key.measure, by_row=by_row))


def _origin(text: str) -> str:
    role = role_of(text)
    return role.name if role and role.name in ORIGINS else ""


def _with_all_cases(table: CurveTable, measure: str, *, by_row: bool) -> CurveTable:
    rows = {key: row for row, key in enumerate(table.keys)}
    keys = list(
        dict.fromkeys(key._replace(measure=measure) for key in table.keys if key.measure in ORIGINS)
    )

    def curves(name: str) -> Floats:
        held = (rows.get(key._replace(measure=name)) for key in keys)
        absent = np.full(len(table.dates), np.nan)
        return np.array([absent if row is None else table.values[row] for row in held])

    cases, local, imported = curves(measure), curves("local"), curves("imported")
    if by_row:  # A date with a row of one origin alone had no case of the other.
        either = ~(np.isnan(local) & np.isnan(imported))
        local, imported = (
            np.where(either, np.nan_to_num(part), np.nan) for part in (local, imported)
        )
    if measure not in table.measures:
        cases = local + imported if "imported" in table.measures else local
    elif "imported" not in table.measures:
        imported = cases - local
    if (impossible := ((imported > cases) & (cases >= 0)).any(axis=0)).any():
        raise problem("over_imported", date=table.day(int(impossible.argmax())))
    others = [row for key, row in rows.items() if key.measure not in (measure, *ORIGINS)]
    named = [key._replace(measure=name) for name in (measure, *ORIGINS) for key in keys]
    rest = table.with_curves(others)
    return rest.with_added(named, np.vstack([cases, cases - imported, imported]))
