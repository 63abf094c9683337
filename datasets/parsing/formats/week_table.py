"""A table of one week, named in its title: a prefecture's exports, or the notifiable diseases."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from mitooshi.datasets.diseases import SENTINEL, disease_of, series_label
from mitooshi.datasets.notifiable import NOTIFIABLE
from mitooshi.datasets.parsing.formats.age_rows import by_band, span_of, spans_of
from mitooshi.datasets.parsing.formats.printed import is_figure
from mitooshi.datasets.parsing.formats.sentinel import COUNT, LAYOUT, RATE, sentinel_name
from mitooshi.datasets.parsing.formats.titles import issue_date, refuse_future
from mitooshi.datasets.parsing.formats.week_blocks import (
    Block,
    Role,
    blocks_of,
    may_be_disease,
    notifiable_name,
    numbers_of,
    role_of,
    sites_columns,
)
from mitooshi.datasets.parsing.formats.week_places import Places, places_of
from mitooshi.datasets.parsing.problems import PassedOverError, problem
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.datasets.spelling import is_total, tidy_label
from mitooshi.datasets.table import ALL, CurveTable, Key, SharedKeys
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats

SITES = "sentinel_sites"
NOTIFIED, YEAR_TO_DATE = "notifiable_cases", "notifiable_year_to_date"
UNUSED_NOTE = "data.note.titled_unused"
_TOTAL = "合計"


@dataclass(frozen=True)
class _Figures:
    """`values` [role, label, disease] of all the blocks of one week."""

    title: str
    labels: list[str]
    diseases: list[str]
    values: Floats
    unused: list[str]


def week_tables(page: Sheet) -> Iterator[CurveTable]:
    """One for each week that the page holds."""
    for week, blocks in groupby(blocks_of(page), key=lambda block: block.week):
        refuse_future(week)
        yield _table(page, week, _figures(page, list(blocks)))


def _figures(page: Sheet, blocks: list[Block]) -> _Figures:
    title = " ".join(f"{block.title} {block.label_heading}" for block in blocks)
    labels: dict[str, int] = {}
    diseases: dict[str, int] = {}
    unused: list[str] = []
    cells = [_cells(page, block, title, labels, diseases, unused) for block in blocks]
    values = np.full((Role.UNUSED, len(labels), len(diseases)), np.nan)
    for at, numbers in cells:
        earlier = values.flat[slots := np.ravel_multi_index(at, values.shape)]
        values.flat[slots] = numbers
        # Blocks by sex may repeat the sites, and blocks by place and by age the total.
        differs = (earlier != numbers) & ~np.isnan(earlier) & (at[0] != Role.SITES)
        if differs.any() or np.bincount(slots, minlength=1).max() > 1:
            raise problem("sentinel.repeated", date=blocks[0].week)
    return _Figures(title, list(labels), list(diseases), values, list(dict.fromkeys(unused)))


def _cells(
    page: Sheet,
    block: Block,
    title: str,
    labels: dict[str, int],
    diseases: dict[str, int],
    unused: list[str],
) -> tuple[tuple[np.ndarray, ...], Floats]:
    """The role, label and disease of each number, and the numbers. It adds to the last three."""

    def name_of(at: int, text: str) -> str:
        if known := disease_of(text):
            return known
        figures = any(is_figure(cells[at]) for cells in block.cells)  # It may hold remarks.
        return tidy_label(text) if figures and may_be_disease(text, title) else ""

    names = [name_of(at, text) for at, text in enumerate(block.headings)]
    unused += map(tidy_label, block.skipped)
    sites = sites_columns(block.headings)
    serving = {
        name: sites.get(name, sites.get(sentinel_name(name), sites.get(""))) for name in names
    }
    columns = [(at, name) for at, name in enumerate(names) if name]
    columns += [(at, name) for name, at in serving.items() if name and at is not None]
    across = [
        role if names[at] else Role.SITES if at in sites.values() else Role.UNUSED
        for at, role in enumerate(block.roles)
    ]
    down = [role_of(text) if text.strip() else Role.UNUSED for text in block.labels]
    sides = zip([*block.headings, *block.labels], [*across, *down], strict=True)
    unused += [tidy_label(text) for text, role in sides if role == Role.UNUSED and text.strip()]
    _refuse_unlabelled(page, block)
    roles = np.maximum.outer([role or Role.COUNT for role in down], across)
    numbers = numbers_of(page, block, roles)
    rows = [
        labels.setdefault(
            _TOTAL if role is not None or is_total(text) else tidy_label(text), len(labels)
        )
        for text, role in zip(block.labels, down, strict=True)
    ]
    taken = [at for at, _ in columns]
    series = np.array([diseases.setdefault(name, len(diseases)) for _, name in columns], dtype=int)
    roles, numbers = roles[:, taken], numbers[:, taken]
    row, column = np.nonzero(~np.isnan(numbers))
    return (roles[row, column], np.array(rows)[row], series[column]), numbers[row, column]


def _refuse_unlabelled(page: Sheet, block: Block) -> None:
    """Numbers under no name would be lost without a word."""
    rows = (at for at, text in enumerate(block.labels) if not text.strip())
    columns = (at for at, text in enumerate(block.headings) if not text.strip())
    for row, column in (
        *((row, column) for row in rows for column in range(len(block.headings))),
        *((row, column) for column in columns for row in range(len(block.labels))),
    ):
        if is_figure(block.cells[row][column]):
            place = page.place(block.header, *block.position(row, column))
            raise problem("titled.unlabelled", place=place)


def _table(page: Sheet, week: date, figures: _Figures) -> CurveTable:
    values = figures.values
    by_sex = values[Role.MALE] + values[Role.FEMALE]
    values[Role.COUNT] = np.where(np.isnan(values[Role.COUNT]), by_sex, values[Role.COUNT])
    filled = np.asarray(~np.isnan(values).all(axis=(0, 2)))
    labels = {row: text for row, text in enumerate(figures.labels) if filled[row] or text != _TOTAL}
    ages = _age_rows(labels, figures.title)
    starred = values[Role.COUNT][list(ages)].copy()
    values[np.isinf(values)] = np.nan
    others = {row: text for row, text in labels.items() if row not in ages}
    places = places_of(others, values[Role.COUNT], figures.title, page.options.region)
    subtotals = [
        text for row, text in others.items() if row != places.total and row not in places.parts
    ]
    regions, figures_of = _by_region(values, places, list(ages), starred)
    if len(set(regions)) < len(regions):
        raise problem("sentinel.repeated", date=week)
    _refuse_excess(figures, figures_of, places)
    measures = _measures(page, figures, figures_of)
    keys: tuple[Key, ...] = ()
    numbers = []
    strata = tuple(ALL if region == places.whole else places.stratum for region in regions)
    for chosen, series, layers in measures:
        shared = _keys(tuple(layers), series, regions, strata)
        keys = (*keys, *shared) if keys else shared
        numbers.append(np.stack(list(layers.values()))[..., chosen].transpose(2, 0, 1).ravel())
    if not keys:
        raise PassedOverError(message("data.problem.sentinel.partial"))
    if ages:
        aged = dict(_by_age(list(ages.values()), starred, measures, places.whole, figures.title))
        keys, numbers = (*keys, *aged), [*numbers, np.array(list(aged.values()))]
    column = np.concatenate(numbers)[:, None]
    used = {at for chosen, _, _ in measures for at in chosen}
    lost = [name for at, name in enumerate(figures.diseases) if at not in used]
    notes = _notes(week, column, [*figures.unused, *subtotals, *lost], keys)
    return CurveTable(
        LAYOUT, keys, np.array([week], "datetime64[D]"), 7, column,
        np.zeros(column.shape, bool), tuple(notes), stated_edition=issue_date(figures.title),
    )  # fmt: skip


def _age_rows(labels: dict[int, str], title: str) -> dict[int, str]:
    """Bare numbers are ages only beside other ages, or under a title that says so."""
    ages = {row: text for row, text in labels.items() if span_of(text)}
    written = any(re.search(r"\d.*\D|\D.*\d", text) for text in ages.values())
    return ages if written or (re.search("年齢|年代", title) and len(ages) > 1) else {}


def _by_region(
    values: Floats, places: Places, ages: list[int], starred: Floats
) -> tuple[tuple[str, ...], Floats]:
    """[role, region, disease], with the total first. It is the sum where none is printed."""
    parts = values[:, list(places.parts)]
    closed = parts[Role.SITES] == 0
    total = np.full(values[:, 0].shape, np.nan) if places.total is None else values[:, places.total]
    summed = np.full(total.shape, np.nan)
    if places.parts:
        summed = np.where(closed & np.isnan(parts), 0, parts).sum(axis=1)
    elif ages:
        summed[Role.COUNT] = np.where(np.isinf(starred), 0, starred).sum(axis=0)
    if ages:  # Every age was seen at the same sites.
        repeated = np.fmax.reduce(values[Role.SITES, ages])
        total[Role.SITES] = np.where(np.isnan(repeated), total[Role.SITES], repeated)
    summed[Role.RATE] = np.nan
    some_prefectures = places.whole == NATION and 0 < len(places.parts) < len(PREFECTURES)
    if some_prefectures and places.total is None:
        return tuple(places.parts.values()), parts
    total = np.where(np.isnan(total), np.nan if some_prefectures else summed, total)
    return (places.whole, *places.parts.values()), np.concatenate([total[:, None], parts], axis=1)


def _refuse_excess(figures: _Figures, values: Floats, places: Places) -> None:
    """Rows that add up to more than their total are not its parts."""
    if places.total is None or places.stratum == ALL:
        return
    counts = values[Role.COUNT]
    if (over := np.nansum(counts[1:], axis=0) > counts[0]).any():
        at = int(over.argmax())
        parts, total = int(np.nansum(counts[1:, at])), int(counts[0, at])
        name = series_label(figures.diseases[at])
        raise problem("titled.excess", name=name, parts=parts, total=total)


_Group = tuple[list[int], tuple[str, ...], dict[str, Floats]]
"""Columns of diseases, their names as series, and each measure [region, disease]."""


def _measures(page: Sheet, figures: _Figures, values: Floats) -> list[_Group]:
    counts, rates, sites = values[Role.COUNT], values[Role.RATE], values[Role.SITES]
    if page.options.sites and len(sites) == 1:
        sites = np.where(np.isnan(sites), page.options.sites, sites)
    counts = np.where(np.isnan(counts), np.round(rates * sites), counts)
    counts = np.where((sites == 0) & (counts == 0), np.nan, counts)
    with np.errstate(divide="ignore", invalid="ignore"):
        rates = np.where(sites > 0, np.round(counts / sites, 2), rates)

    def has(layer: Floats) -> np.ndarray:
        return np.asarray(~np.isnan(layer).all(axis=0))

    reported = has(counts) | (has(values[Role.COUNT]) & has(sites))
    if not reported.any() and has(values[Role.RATE]).any():
        raise problem("titled.needs_sites")
    title, running = figures.title, values[Role.YEAR_TO_DATE]
    by_title = None if ("全数" in title) == ("定点" in title) else "全数" in title
    groups: dict[str, list[int]] = {"sentinel": [], "notifiable": [], "cases": []}
    sited, summed = has(sites) | has(rates), has(running)
    for at in np.flatnonzero(reported).tolist():
        name = figures.diseases[at]
        usual = name in NOTIFIABLE or (summed[at] and (name not in SENTINEL or name == "covid-19"))
        if (
            (name in NOTIFIABLE and name != "pertussis")
            or by_title
            or (by_title is None and usual and not sited[at])
        ):
            groups["notifiable"].append(at)
        else:
            groups["sentinel" if sited[at] else "cases"].append(at)
    if groups["sentinel"]:  # Counts without their sites must not pass for all cases beside these.
        groups["cases"] = []
    layers = {
        "sentinel": {COUNT: counts, RATE: rates} | ({SITES: sites} if has(sites).any() else {}),
        "notifiable": {NOTIFIED: counts} | ({YEAR_TO_DATE: running} if summed.any() else {}),
        "cases": {"cases": counts},
    }
    naming = {"sentinel": sentinel_name, "notifiable": notifiable_name, "cases": sentinel_name}
    return [
        (chosen, tuple(naming[kind](figures.diseases[at]) for at in chosen), layers[kind])
        for kind, chosen in groups.items()
        if chosen
    ]


def _by_age(
    labels: Sequence[str], counts: Floats, groups: list[_Group], whole: str, title: str
) -> Iterator[tuple[Key, float]]:
    spans = spans_of(labels) or []
    ordered = sorted(zip(spans, labels, strict=True))
    for (younger, first), (older, second) in pairwise(ordered):
        if older[0] < younger[1]:
            raise problem("overlap", bands=[first, second])
    for chosen, series, layers in groups:
        measure, totals = next(iter(layers.items()))
        for at, name in zip(chosen, series, strict=True):
            for band, count in by_band(spans, counts[:, at], name, title).items():
                yield Key(measure, whole, name, band), np.nan if np.isnan(totals[0, at]) else count


def _notes(week: date, values: Floats, unused: list[str], keys: Sequence[Key]) -> Iterator[Message]:
    if unused:
        yield message(UNUSED_NOTE, names=unused[:20])
    if not (values > 0).any():
        yield message("data.note.empty_week", date=week)
    if keys[-1].measure == "cases":
        yield message("data.note.no_sites")


@lru_cache(maxsize=64)
def _keys(
    measures: tuple[str, ...],
    series: tuple[str, ...],
    regions: tuple[str, ...],
    strata: tuple[str, ...],
) -> tuple[Key, ...]:
    return SharedKeys(
        Key(measure, region, name, ALL, stratum)
        for name in series
        for measure in measures
        for region, stratum in zip(regions, strata, strict=True)
    )
