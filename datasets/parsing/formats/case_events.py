"""What became of a list's cases, added to its table as counts by day and delay.

A bad date never refuses the file, whose cases are still good. It gets a note, which names the row
by its number and quotes nothing.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.clock import today_in_japan
from mitooshi.datasets.events import ADMISSIONS, DEATHS, STAYS, CaseList, count_events
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.reading.assembly import used_rows
from mitooshi.datasets.parsing.reading.coded import Coded
from mitooshi.datasets.parsing.reading.dates import likely_orders, ordinal_of_plain, parse_day
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.locales import message
from mitooshi.models.arrays import ONE_DAY, Flags, Floats
from mitooshi.models.outbreak.delay_fit import LONGEST_DELAY
from mitooshi.models.outbreak.simulate import CaseDays

_OUTCOMES = {
    "blank": re.compile(
        r"(|na|nan|null|none|unknown|pending|不明|不詳|調査中|確認中|未確認|未定)$"
    ),
    "died": re.compile(r"dead|died|death|deceased|fatal|死"),
    "recovered": re.compile(
        r"recover|discharge|cured|released|退院|回復|軽快|治癒|.*解除|療養終了"
    ),
    "alive": re.compile(
        r"alive|surviv|living|hospital|inhospital|ill|active|生存|入院|.*療養|.*中$"
    ),
}
_DATED = ("onset", "admission", "discharge", "death", "outcome_date")
_LATEST_EVENT = 365
_LOST_AFTER, _MOST_LOST = 60, 0.05


def with_events(table: CurveTable, page: Sheet, plan: Plan) -> CurveTable:
    columns, by_onset = dict(plan.events), plan.key.measure == "onsets"
    tells_more = columns.keys() - ({"onset"} if by_onset else set())
    if not tells_more or table.step_days != 1 or plan.key.measure == "deaths":
        return table
    dated, labels = used_rows(page, plan)
    rows, listed = dated.rows, dated.days
    cells = dict(zip(columns, page.grid.coded(list(columns.values()), rows), strict=True))
    days, unusable = _days(page, plan, cells, listed.astype(np.float64))
    outcome = _outcomes(cells.get("outcome"), len(rows))

    def ended(flags: Flags) -> Floats:
        return np.where(flags, days["outcome_date"], np.nan)

    death = np.where(np.isnan(days["death"]), ended(outcome["died"]), days["death"])
    left = np.fmin(days["discharge"], ended(outcome["recovered"] | outcome["blank"]))
    report = np.full(len(rows), np.nan) if by_onset else listed.astype(np.float64)
    onset = listed.astype(np.float64) if by_onset else days["onset"]
    places = [Key(region=key.region, series=key.series) for key in labels.keys]
    groups = {key: at for at, key in enumerate(dict.fromkeys(places))}
    cases = CaseList(
        CaseDays(onset, report, days["admission"], np.fmin(left, death), death),
        np.isfinite(days["admission"]) | unusable["admission"],
        np.isfinite(death) | unusable["death"] | outcome["died"],
        np.array([groups[key] for key in places])[labels.key_codes],
        list(groups),
        _held(columns, outcome),
    )
    faults = {"unusable": np.any(list(unusable.values()), axis=0), **dict(_faults(cases, outcome))}
    notes = [
        message(f"data.note.events.{name}", count=int(at.sum()), row=int(rows[at.argmax()]) + 1)
        for name, at in faults.items()
        if at.any()
    ]
    counted = count_events(cases)
    first = np.datetime64(date.fromordinal(counted.first_day))
    end = max(first + counted.length * ONE_DAY, table.dates[-1] + ONE_DAY)
    dates = np.arange(min(first, table.dates[0]), end, ONE_DAY)
    if (len(table.keys) + len(counted.keys)) * len(dates) > LIMITS["values"]:
        return table.with_note(message("data.note.events.too_large"))

    def on_calendar(values: Floats, start: np.datetime64) -> Floats:
        before = int((start - dates[0]).astype(int))
        around = ((0, 0), (before, len(dates) - before - values.shape[1]))
        return np.pad(values, around, constant_values=np.nan)

    # The cases keep their own last day, since a later death says nothing of later cases.
    values = on_calendar(table.values, table.dates[0])
    table = replace(table, dates=dates, values=values, suppressed=np.zeros(values.shape, bool))
    table = replace(table, notes=(*table.notes, *notes))
    return table.with_added(counted.keys, on_calendar(counted.values(), first))


def _days(
    page: Sheet, plan: Plan, cells: Mapping[str, Coded[str]], listed: Floats
) -> tuple[dict[str, Floats], dict[str, Flags]]:
    """Each event's ordinal by case, or NaN; and where a date was written that cannot be used."""
    texts = {text for name in _DATED if name in cells for text in cells[name].values}
    ordinals = {text: ordinal_of_plain(text) for text in texts if any(map(str.isdigit, text))}
    others = sorted(text for text, ordinal in ordinals.items() if not ordinal)
    order, disputed = page.options.date_order, None
    if others and order is None:
        (main,) = page.grid.coded([plan.index(page, plan.dates[0])], page.filled_below(plan.header))
        orders, disputed = likely_orders(
            [*others, *(at for at in main.values if not ordinal_of_plain(at))]
        )
        order = orders[0]
    for text in () if disputed else others:
        if parsed := parse_day(text, order):
            ordinals[text] = parsed.date.toordinal()
    # Some systems write a zero where there is no date.
    ordinals = {text: at for text, at in ordinals.items() if fold(text).strip("0")}
    days, unusable = {}, {}
    for name in _DATED:
        day = np.full(len(listed), np.nan)
        if column := cells.get(name):
            day = np.array([ordinals.get(text, np.nan) for text in column.values])[column.codes]
        near = (day >= listed - LONGEST_DELAY) & (day <= listed + _LATEST_EVENT)
        # A date to come that is near enough to be meant is a plan, and has not happened.
        days[name] = np.where(near & (day <= today_in_japan().toordinal()), day, np.nan)
        unusable[name] = np.isfinite(day) & ~near
    return days, unusable


def _outcomes(column: Coded[str] | None, cases: int) -> dict[str, Flags]:
    """By case, for each kind of outcome and for `other`."""
    kinds = np.full(cases, "blank")
    if column:
        read = [
            next((kind for kind, words in _OUTCOMES.items() if words.match(fold(text))), "other")
            for text in column.values
        ]
        kinds = np.array(read)[column.codes]
    return {kind: kinds == kind for kind in (*_OUTCOMES, "other")}


def _held(columns: Mapping[str, int], outcome: Mapping[str, Flags]) -> list[str]:
    """A column of outcomes in a code of its own must not read as "nobody died"."""
    in_words = "outcome" in columns and (outcome["died"].any() or not outcome["other"].any())
    held = {
        ADMISSIONS: "admission" in columns,
        DEATHS: "death" in columns or in_words,
        STAYS: "admission" in columns and ("discharge" in columns or "outcome_date" in columns),
    }
    return [measure for measure, is_held in held.items() if is_held]


def _faults(cases: CaseList, outcome: Mapping[str, Flags]) -> Iterator[tuple[str, Flags]]:
    days = cases.days
    yield "death_before_onset", days.death < days.onset
    yield "admission_before_onset", days.admission < days.onset
    yield "report_before_onset", days.report < days.onset
    yield "discharge_before_admission", days.discharge < days.admission
    yield "undated_deaths", cases.died & np.isnan(days.death)
    yield "undated_admissions", cases.admitted & np.isnan(days.admission)
    yield "unknown_outcome", outcome["other"]
    listed = np.fmax(days.report, days.onset)
    old = listed < listed.max() - _LOST_AFTER
    lost = old & outcome["blank"] & ~cases.died
    if (outcome["recovered"] | outcome["alive"]).any() and lost.sum() > _MOST_LOST * old.sum():
        yield "no_outcome", lost
