"""`bulletin`: the week's analyses as one result, from which the document is written."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from zlib import crc32

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Domain,
    Request,
    Resolved,
    Result,
    Table,
    long_table,
    stack,
)
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.inputs import Snapshot, data_used
from mitooshi.analyses.sentinel import bulletin_drafts as drafts
from mitooshi.analyses.sentinel import this_week
from mitooshi.analyses.sentinel.bulletin_findings import Disease, Findings, gather
from mitooshi.analyses.sentinel.bulletin_parameters import BulletinParameters
from mitooshi.analyses.sentinel.parts import LEVEL_NAMES, changes
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.errors import InputError
from mitooshi.locales import Message, message

_RECENT_WEEKS = 4
_OF_THIS_WEEK = (
    "series cases sites rate rate_last_week rate_last_year direction unusual "
    "advisory_level warning_level warning_end_level"
)
# They describe the map, or the table of `this-week`, which goes by the mean and gives chances.
_OF_CHANCES = ("districts", "every_region", "short", "chances", "chances_blend")
_NOT_HERE = [*(f"this-week.warning.{it}" for it in _OF_CHANCES), "districts.warning.unplaced"]


def resolve(p: BulletinParameters, data: Snapshot) -> Resolved[BulletinParameters]:
    p, domains = this_week.resolve(p, data)
    names = list(data.diseases)
    topic = [n for n in names if n == p.topic or (disease_of(n) or n) == disease_of(p.topic)]
    if p.topic and not topic:
        raise InputError(message("bulletin.error.topic", name=clip(p.topic)), "topic")
    choices = Domain(None, {name: series_label(name) for name in names})
    return p.replace(topic=topic[0] if topic else None), domains | {"topic": choices}


def compute(p: BulletinParameters, context: Context) -> Result:
    plain = p.without_wording()
    result = context.remember(Request(BULLETIN, plain, {}), None, lambda: _figures(plain, context))
    state = _comments_state(p, result.summary["draft_id"])
    own = message("bulletin.text", text=p.comments)
    findings = {"comments": own if state in ("own", "outdated") else result.findings["draft"]}
    stale = (message(f"bulletin.warning.{state}"),) if state in ("outdated", "set_aside") else ()
    return replace(
        result,
        summary={**result.summary, "comments_state": state},
        findings=findings | dict(result.findings),
        warnings=(*stale, *result.warnings),
    )


def _comments_state(p: BulletinParameters, draft_id: str) -> str:
    """A bookmark outlives its week, and last week's comments must not head this week's figures."""
    if p.comments is None:
        return "draft"
    if p.written_for in (None, draft_id):
        return "own"
    same_week = str(p.written_for).partition(".")[0] == draft_id.partition(".")[0]
    return "outdated" if same_week else "set_aside"


def _figures(p: BulletinParameters, context: Context) -> Result:
    data, found = context.data, gather(p, context)
    day, draft = found.week.summary["date"], drafts.comments(p, found)
    topics = [one for one in found.diseases if one.seasons]
    judged = [one for one in found.diseases if one.districts]
    levels = [one.by_rule("level") for one in judged]
    press = drafts.press_release(p, found)
    whose = f"{p.region} {found.week.data.origin == 'sample'}"
    summary = {
        **{name: found.week.summary[name] for name in ("date", "year", "week", "diseases")},
        **{name: levels.count(name) if levels else None for name in ("warning", "advisory")},
        "signals": found.notifiable.summary["signals"]
        if found.notifiable and found.notifiable.summary["judged"]
        else None,
        "press_release": bool(press),
        "draft_id": f"{day}-{crc32(whose.encode()):x}.{crc32(draft.text('en').encode()):x}",
    }
    findings = {"draft": draft, **press}
    if judged:
        findings["rule"] = drafts.rule_words(p, max(judged, key=lambda one: len(one.parts.names)))
    findings |= {f"seasons:{one.series}": one.seasons.answer for one in topics if one.seasons}
    used = [*data.diseases.values(), *(data.notifiable.values() if found.notifiable else ())]
    return Result(
        drafts.headline(found),
        summary,
        _tables(found, list(data.diseases), ",".join(data.place)),
        tuple(_warnings(found)),
        data_used(used, day),
        findings,
    )


def _tables(found: Findings, order: list[str], region: str) -> dict[str, Table]:
    """Diseases keep the file's order, so that readers find each in its place every week."""
    diseases = sorted(found.diseases, key=lambda one: order.index(one.series))
    tables = {
        "diseases": this_week.as_table([_row(one, region) for one in diseases]),
        "recent": stack(*map(_recent, diseases)),
        "districts": stack(*map(_parts, diseases)),
    }
    if found.notifiable:
        tables["notifiable"] = found.notifiable.tables["diseases"]
    for name in ("seasons", "ages"):
        each = [
            long_table(**{"series": one.series, **result.tables[name]})
            for one in found.diseases
            if (result := getattr(one, name))
        ]
        if each:
            tables[name] = stack(*each)
    return tables


def _row(one: Disease, region: str) -> dict[str, Any]:
    counted = {name: one.by_rule(name) for name in ("at_warning", "at_advisory")}
    return {
        **{name: one.row[name] for name in _OF_THIS_WEEK.split()},
        **{name: one.by_rule(name) for name in ("level", "change")},
        **{name: np.nan if number is None else float(number) for name, number in counted.items()},
        "undecided": float(one.parts.undecided),
        "region": region,
        "date": one.parts.dates[-1].item(),
    }


def _recent(one: Disease) -> Table:
    dates, rates = one.parts.dates[-_RECENT_WEEKS:], one.parts.rates[-1, -_RECENT_WEEKS:]
    return long_table(series=one.series, date=dates, rate=rates)


def _parts(one: Disease) -> Table:
    parts, now = one.parts, np.s_[:-1, -1]
    return long_table(
        series=one.series,
        region=np.array(parts.names, dtype=str),
        cases=parts.cases[now],
        sites=parts.sites[now],
        rate=parts.rates[now],
        level=LEVEL_NAMES[parts.codes[now]],
        change=changes(parts.codes[:-1]),
        date=parts.dates[-1],
    )


def _warnings(found: Findings) -> Iterator[Message]:
    results = [found.week, *(one.districts for one in found.diseases), found.notifiable]
    every = [warning for result in results if result for warning in result.warnings]
    for at, warning in enumerate(every):
        if warning.key not in _NOT_HERE and warning not in every[:at]:
            yield warning
    if found.notifiable is None:
        yield message("bulletin.warning.no_notifiable")


BULLETIN = Analysis(
    id="bulletin",
    kind="estimate",
    parameters=BulletinParameters,
    compute=compute,
    citation="idwr",
    family="this-week",
    resolve=resolve,
    reads=("sentinel",),
    composite=True,
)
