"""The bulletin's sentences: its headline, draft comments and a draft press release.

They report levels. Only an authority declares an advisory or a warning, so none says that one has.
"""

from collections.abc import Iterable, Iterator
from functools import reduce

import numpy as np

from mitooshi.analyses.core import known
from mitooshi.analyses.inputs import place_names
from mitooshi.analyses.sentinel.bulletin_findings import ALERTS, Disease, Findings
from mitooshi.analyses.sentinel.bulletin_parameters import BulletinParameters
from mitooshi.analyses.sentinel.this_week import is_continuing
from mitooshi.analyses.shared.age_labels import age_words
from mitooshi.analyses.shared.sentinel.calendar import week_number
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed

_MOST_COMMENTS = 6
_MOST_NAMES = 12
_FEW_CASES = 20


def headline(found: Findings) -> Message:
    """`this-week` goes by the mean, so it speaks only where no rule finds a level."""
    lead, *others = found.diseases
    sentences = [lead.districts.answer if lead.districts and lead.is_alerted else found.week.answer]
    for level in (*ALERTS, None):
        names = [
            series_label(one.series)
            for one in others
            if one.is_alerted and _alert(one) == level and (level or one.parts.tally())
        ]
        if names:
            sentences.append(message(f"bulletin.also.{level or 'parts'}", names=names))
    if awaited := lead.parts.source.awaited:
        sentences.append(message("bulletin.also.awaited", week=week_number(awaited)[1]))
    return _joined(sentences)


def comments(p: BulletinParameters, found: Findings) -> Message:
    noted = [
        one
        for one in found.diseases
        if one.is_reported
        and (one.is_alerted or one.seasons or one.row["attention"] or _has_eased(one))
    ]
    lines = [_joined(_comment(p, one)) for one in noted[:_MOST_COMMENTS]]
    if rest := [series_label(one.series) for one in noted[_MOST_COMMENTS:]]:
        lines.append(message("bulletin.comment.rest", names=rest))
    lines += _holidays(found)
    if found.notifiable:
        lines.append(message("bulletin.comment.notifiable", finding=found.notifiable.answer))
    items = [message("bulletin.comment.item", text=line) for line in lines or [found.week.answer]]
    return _joined(items, "lines")


def press_release(p: BulletinParameters, found: Findings) -> dict[str, Message]:
    """Its title and text, if the region or any of its parts has newly reached a level."""
    crossed = [one for one in found.diseases if _crossing(one)]
    if not crossed:
        return {}
    crossed.sort(key=lambda one: _crossing(one) or ())
    lead, place = crossed[0], place_names(p.region)
    is_parts, rank = _crossing(lead) or (False, 0)
    level = ALERTS[rank]
    title = message(
        "bulletin.press.title_" + ("parts" if is_parts else "whole"),
        place=place,
        disease=series_label(lead.series),
        level=message(f"bulletin.level.{level}"),
        names=_few(lead.parts_with(f"new_{level}"), 3),
    )
    when = {name: found.week.summary[name] for name in ("year", "week", "date")}
    lines = [message("bulletin.press.opening", place=place, **when)]
    lines += [_joined([*_comment(p, one), _thresholds(one)]) for one in crossed]
    lines += [*_holidays(found), message("bulletin.press.advice")]
    return {"press_title": title, "press_release": _joined(lines, "lines")}


def rule_words(p: BulletinParameters, one: Disease) -> Message:
    """The rule that was in fact applied, which depends on what the data has."""
    rule = p.rule if one.parts.names else "mean"
    key = one.by_rule("share_of") if rule == "share" else rule
    return message(f"bulletin.rule.{key}", share=f"{p.share:.0%}", noun=one.parts.noun)


def _alert(one: Disease) -> str | None:
    return level if (level := one.by_rule("level")) in ALERTS else None


def _has_eased(one: Disease) -> bool:
    return bool(one.by_rule("change") == "lifted")


def _crossing(one: Disease) -> tuple[bool, int] | None:
    """Whether it is only in some parts, and the level's place in `ALERTS`: least is gravest."""
    whole = [(False, at) for at, it in enumerate(ALERTS) if one.by_rule("change") == f"new_{it}"]
    parts = [(True, at) for at, it in enumerate(ALERTS) if one.parts_with(f"new_{it}")]
    return min(whole + parts, default=None) if one.is_reported else None


def _comment(p: BulletinParameters, one: Disease) -> Iterator[Message]:
    row = one.row
    trend = "alone" if np.isnan(row["rate_last_week"]) else row["direction"] or "steady"
    yield message(
        f"bulletin.comment.{'uncounted' if np.isnan(row['cases']) else trend}",
        disease=series_label(one.series),
        rate=fixed(row["rate"]),
        cases=count(known(row["cases"])),
        before=fixed(known(row["rate_last_week"])),
    )
    if tally := one.parts.tally():
        yield message("bulletin.comment.tally", tally=tally)
    for level in ALERTS:
        if names := one.parts_with(f"new_{level}"):
            words = message(f"bulletin.level.{level}")
            yield message("bulletin.comment.new_parts", level=words, names=_few(names))
    if one.parts.undecided:
        yield message("bulletin.comment.undecided", number=one.parts.undecided, noun=one.parts.noun)
    yield from _whole_region(p, one)
    if row["unusual"]:
        yield message("bulletin.comment.unusual")
    if row["attention"] == "watch":
        yield message("bulletin.comment.watch")
    if one.ages and (one.ages.summary["cases"] or 0) >= _FEW_CASES:
        table, share = one.ages.tables["ages"], one.ages.summary["top_share"]
        ages = list(map(age_words, table["age"][table["share"] == share].tolist()))
        yield message("bulletin.comment.ages", ages=ages, share=f"{fixed(100 * share, 1)}%")


def _whole_region(p: BulletinParameters, one: Disease) -> Iterator[Message]:
    level, change = _alert(one), one.by_rule("change")
    if not (level or _has_eased(one)):
        return
    by_mean = p.rule == "mean" or not one.parts.names
    if change == "lifted":
        state = "eased" if level else "ended"
    else:
        state = "new" if change else "continuing" if by_mean and is_continuing(one.row) else "at"
    yield message(
        f"bulletin.whole.{state}",
        place=place_names(p.region),
        level=message(f"bulletin.level.{level or 'advisory'}"),
        rule=rule_words(p, one),
    )
    earlier = one.by_rule("weeks_earlier")
    if earlier is not None and one.by_rule("first_reached") == one.by_rule("date"):
        key = "earlier" if earlier > 0 else "later" if earlier else "same"
        unit = message("districts.unit." + ("one" if abs(earlier) == 1 else "many"))
        yield message(f"bulletin.whole.{key}", weeks=abs(earlier), unit=unit)


def _thresholds(one: Disease) -> Message:
    levels = {
        name: f"{one.row[f'{name}_level']:g}" for name in ("advisory", "warning", "warning_end")
    }
    key = "warning" if np.isnan(one.row["advisory_level"]) else "both"
    return message(f"bulletin.press.levels_{key}", **levels)


def _holidays(found: Findings) -> list[Message]:
    return [
        message("bulletin.note.holiday", **warning.values)
        for warning in found.week.warnings
        if warning.key == "this-week.warning.holiday"
    ]


def _few(regions: list[str], most: int = _MOST_NAMES) -> list[Message | str]:
    more = [message("bulletin.more", number=len(regions) - most)] if len(regions) > most else []
    return [*map(region_label, regions[:most]), *more]


def _joined(parts: Iterable[Message], how: str = "sentences") -> Message:
    return reduce(lambda a, b: message(f"bulletin.join.{how}", first=a, second=b), parts)
