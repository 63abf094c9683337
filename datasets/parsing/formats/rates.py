"""Users' files that give rates, or counts from sentinel sites."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.reading.numbers import parse_number
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.sites import infer_sites
from mitooshi.datasets.regions import NATION, WHOLE
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message

DENOMINATORS = {"per_site": ("sites", 1.0), "per_100k": ("population", 1e-5)}


def with_sites(header: Header, plan: Plan) -> Plan:
    """Counts beside a count per site are a sentinel's, and must not pass for all cases."""
    if "cases" not in plan.measures or "sites" in plan.measures:
        return plan
    if stated := header.page.options.sites:
        return plan.then(lambda table: _stated_sites(table, "cases", stated))
    if not header.has("per_site"):
        return plan
    rate = Value(header.column("per_site"), "rate")
    return replace(plan, values=(*plan.values, rate)).then(_inferred_sites)


def _stated_sites(table: CurveTable, beside: str, sites: int) -> CurveTable:
    rows = table.rows(beside)
    keys = [table.keys[row]._replace(measure="sites") for row in rows]
    each = np.full((len(rows), 1), sites)
    if table.layout == "by_region":  # The column of totals has every region's sites.
        is_total = np.isin([key.region for key in keys], (NATION, WHOLE))
        each[is_total] *= max(len(set(table.labels("region")) - {NATION, WHOLE}), 1)
    return table.with_added(keys, np.where(np.isnan(table.values[rows]), np.nan, each))


def as_rates(header: Header, plan: Plan) -> Plan | None:
    """Columns of regions or ages are per site if `sites` is given and they are not counts."""
    options = header.page.options
    texts = (text for value in plan.values for text in header.samples(int(value.column)))
    fractional = not options.fractions and any((parse_number(text) or 0) % 1 > 0 for text in texts)
    titled = re.search("定点[当あ]|persite|persentinel", fold(header.page.title(header.row)))
    if not options.sites or not (fractional or titled):
        return None
    values = tuple(replace(value, measure="rate") for value in plan.values)
    return _times_stated_sites(replace(plan, values=values), options.sites)


def _times_stated_sites(plan: Plan, sites: int) -> Plan:
    plan = replace(plan, notes=(*plan.notes, message("data.note.from_rate")))
    stated = plan.then(lambda table: _stated_sites(table, "rate", sites))
    return stated.then(_times("sites", plan.key.measure))


def without_unreported(table: CurveTable) -> CurveTable:
    """Where no site reported, a count of zero is no count."""
    sites = {table.keys[row]: row for row in table.rows("sites")}
    beside = {
        row: sites[key]
        for row in table.rows("cases", "onsets")
        if (key := table.keys[row]._replace(measure="sites")) in sites
    }
    counts = table.values[list(beside)]
    silent = (table.values[list(beside.values())] == 0) & (counts == 0)
    return (
        table.with_values(list(beside), np.where(silent, np.nan, counts)) if silent.any() else table
    )


def _inferred_sites(table: CurveTable) -> CurveTable:
    rows = table.rows("cases")
    sites = infer_sites(table.values[None, rows], table.values[None, table.rows("rate")])[0]
    return table.with_added([table.keys[row]._replace(measure="sites") for row in rows], sites)


def from_rate(header: Header, base: Plan) -> Plan | None:
    if (sites := header.page.options.sites) and header.has("per_site") and not header.has("sites"):
        per_site = Value(header.column("per_site"), "rate")
        return _times_stated_sites(replace(base, values=(per_site,)), sites)
    for rate, (denominator, scale) in DENOMINATORS.items():
        if header.has(rate, denominator):
            kept = "sites" if denominator == "sites" else "denominator"
            values = (
                Value(header.column(rate), "rate", scale=scale),
                header.value(denominator, kept),
            )
            notes = (*base.notes, message("data.note.from_rate"))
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
