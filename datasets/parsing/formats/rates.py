"""Users' files that give rates, or counts from sentinel sites."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.sites import infer_sites
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message

DENOMINATORS = {"per_site": ("sites", 1.0), "per_100k": ("population", 1e-5)}


def with_sites(header: Header, plan: Plan) -> Plan:
    """Counts beside a count per site are a sentinel's, and must not pass for all cases."""
    if "cases" not in plan.measures or "sites" in plan.measures:
        return plan
    if stated := header.page.options.sites:
        return replace(plan, finish=lambda table: _stated_sites(table, "cases", stated))
    if not header.has("per_site"):
        return plan
    rate = Value(header.column("per_site"), "rate")
    return replace(plan, values=(*plan.values, rate), finish=_inferred_sites)


def _stated_sites(table: CurveTable, beside: str, sites: int) -> CurveTable:
    rows = table.rows(beside)
    keys = [table.keys[row]._replace(measure="sites") for row in rows]
    return table.with_added(keys, np.where(np.isnan(table.values[rows]), np.nan, sites))


def _inferred_sites(table: CurveTable) -> CurveTable:
    rows = table.rows("cases")
    sites = infer_sites(table.values[None, rows], table.values[None, table.rows("rate")])[0]
    return table.with_added([table.keys[row]._replace(measure="sites") for row in rows], sites)


def from_rate(header: Header, base: Plan) -> Plan | None:
    if (sites := header.page.options.sites) and header.has("per_site") and not header.has("sites"):
        multiplied = _times("sites", base.key.measure)
        return replace(
            base,
            values=(Value(header.column("per_site"), "rate"),),
            notes=(message("data.note.from_rate"),),
            finish=lambda table: multiplied(_stated_sites(table, "rate", sites)),
        )
    for rate, (denominator, scale) in DENOMINATORS.items():
        if header.has(rate, denominator):
            kept = "sites" if denominator == "sites" else "denominator"
            values = (
                Value(header.column(rate), "rate", scale=scale),
                header.value(denominator, kept),
            )
            notes = (message("data.note.from_rate"),)
            return replace(base, values=values, notes=notes, finish=_times(kept, base.key.measure))
    return None


def _times(denominator: str, measure: str) -> Callable[[CurveTable], CurveTable]:
    def finish(table: CurveTable) -> CurveTable:
        rates = table.rows("rate")
        counts = np.round(table.values[rates] * table.values[table.rows(denominator)])
        return table.with_added(
            [table.keys[row]._replace(measure=measure) for row in rates], counts
        )

    return finish
