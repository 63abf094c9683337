"""Columns that tell apart the rows of one date: groups to add up, or indicators to choose from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mitooshi.datasets.ages import age_bounds, canonical_age
from mitooshi.datasets.diseases import disease_of
from mitooshi.datasets.parsing.formats import words
from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.formats.imported import origin_label
from mitooshi.datasets.parsing.formats.roles import UNUSED, is_no_count, role_of
from mitooshi.datasets.parsing.formats.subject import SUBJECTS
from mitooshi.datasets.parsing.problems import ReadingChoice, problem
from mitooshi.datasets.parsing.reading.coded import renumbered
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.regions import canonical_region
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.datasets.totals import names_a_total
from mitooshi.locales import message
from mitooshi.models.arrays import Integers

_INDICATOR = re.compile("indicator|metric|measure|variable|target|version|項目|指標|版")
_VERSIONS = re.compile("速報|確定|暫定|provisional|preliminary|final|revised")
_SPARE_ROLES = (UNUSED, "person", "sex", "region", "region_code", "origin", "indicator")
_MOST_VALUES, _MOST_SPARE = 20, 30


def with_stated_rows(header: Header, base: Plan) -> tuple[Header, Plan]:
    """Only the rows that the option `rows` asks for."""
    for pair in filter(None, re.split(r",(?=#\d+:)", header.page.options.rows or "")):
        name, _, wanted = pair.partition(":")
        column = header.find(name.strip())
        held = _values(header, column)
        if fold(wanted) not in map(fold, held):
            raise problem(
                "no_such_value", place=header.place(column), text=wanted[:60], held=held[:20]
            )
        header, base = _only(header, base, column, wanted)
    return header, base


def with_indicator(header: Header, base: Plan) -> tuple[Header, Plan]:
    """Of a column that says what each row counts, the rows of cases. The others are never added."""
    if header.has("unvaccinated_cases") or header.has("dose"):
        return header, base
    read = {n for label in base.labels for n in label.columns if label.dimension != "stratum"}
    for column in (header.columns("indicator") + header.columns("stratum") + header.unknown())[
        :_MOST_SPARE
    ]:
        if column in read or not header.has_words(column) or not _sorts_rows(header, base, column):
            continue
        held = _values(header, column)
        subjects = {text: _subject(text) for text in held}
        kind = header.page.options.kind or "cases"
        wanted = [text for text in held if subjects[text] == kind]
        others = [text for text in held if text not in wanted]
        if len(wanted) == 1 and all(role_of(text) or is_no_count(text) for text in others):
            header, base = _only(header, base, column, wanted[0])
            note = message(
                "data.note.only_rows", heading=header.text(column), text=wanted[0], others=others
            )
            return header, replace(base, notes=(*base.notes, note)) if others else base
        if (
            any(subjects.values())
            or any(map(is_no_count, held))
            or _lists_alternatives(header, column)
        ):
            offered = [text for text in held if subjects[text] or not is_no_count(text)]
            choices = [_only_choice(header, column, text) for text in offered]
            if len(offered) == len(held) and not _lists_alternatives(header, column):
                choices.append(_role_choice(header, column, "group"))
            raise problem("indicator", choices, place=header.place(column), held=held)
    return header, base


def with_groupings(header: Header, plan: Plan) -> Plan:
    """With a label for each further column that tells repeated dates apart."""
    spare = [
        column
        for column in range(header.width)
        if column not in plan.columns and header.role(column) in (None, *_SPARE_ROLES)
    ][:_MOST_SPARE]
    if not spare or not header.rows.size:
        return plan
    slots = _slots(header, plan)
    if slots.max() + 1 == len(slots):
        return plan
    header.prefetch(spare)
    splits = {column: _split(header, slots, column) for column in spare}
    most = 2 * np.bincount(slots).max()

    def likeness(column: int) -> tuple[int, ...]:
        """A grouping is a few words that fill the column. A remark may only seem to be one."""
        texts = header.texts(column)
        few, filled = len(texts.values) <= most, texts.where(str.strip).mean() > 0.5
        looks = (few, header.has_words(column), filled)
        return (splits[column] > 0, *map(int, looks), splits[column], -len(texts.values))

    column = max(spare, key=likeness)
    rule = header.page.options.duplicates
    if not splits[column] or (rule in ("first", "last") and header.is_stated(column)):
        return plan
    label = _evident_label(header, plan, column)
    if label is None and rule != "sum":
        roles = ["group"] if "region" in _dimensions(plan) else ["region", "group"]
        choices = [_role_choice(header, column, role) for role in roles]
        raise problem(
            "grouping", choices, place=header.place(column), held=_values(header, column)[:5]
        )
    if label and label.dimension == "measure":  # Each row now says what it counts.
        plan = replace(plan, values=tuple(replace(value, measure=None) for value in plan.values))
    label = label or Label("group", (column,), tidy_label)
    notes = plan.notes
    if label.dimension in ("group", "area"):
        notes = (*notes, message("data.note.grouped", heading=header.text(column)))
    return with_groupings(header, replace(plan, labels=(*plan.labels, label), notes=notes))


def _evident_label(header: Header, plan: Plan, column: int) -> Label | None:
    """What the column is, if its heading or its values leave no doubt."""
    held = [text for text in _values(header, column) if not names_a_total(text)]
    role, taken = role_of(header.text(column)), _dimensions(plan)

    def all_are(fits: Callable[[str], object]) -> bool:
        return bool(held) and header.has_words(column) and all(map(fits, held))

    if (role and role.name == "sex") or all_are(words.is_sex):
        return Label("group", (column,), tidy_label)
    if role and role.name in ("region", "region_code") and header.role(column) == UNUSED:
        return Label("area", (column,), tidy_label)
    if header.role(column) == UNUSED:
        return None
    if origin := origin_label(header, plan, column):
        return origin
    if (
        "age" not in taken
        and all_are(canonical_age)
        and any(age_bounds(canonical_age(text) or "") for text in held)
    ):
        return Label("age", (column,), words.age_band)
    if "region" not in taken and all_are(canonical_region):
        return Label("region", (column,), words.named)
    if "series" not in taken and all_are(disease_of):
        return Label("series", (column,), words.named)
    return None


def _dimensions(plan: Plan) -> set[str]:
    held: set[str] = {label.dimension for label in plan.labels}
    return held | {
        name for name in ("region", "age") for value in plan.values if getattr(value, name)
    }


def _slots(header: Header, plan: Plan) -> Integers:
    """A code for each date and set of labels."""
    columns = [*plan.dates, *(column for label in plan.labels for column in label.columns)]
    return renumbered(*(header.texts(int(column)).codes for column in columns))[0]


def _split(header: Header, slots: Integers, column: int) -> int:
    """How many repeats the column tells apart; 0 if it is a remark, a date or a measurement."""
    texts, sizes = header.texts(column), np.bincount(slots)
    repeated = float((sizes[slots] > 1).mean())
    if header.holds_dates(column):
        return 0
    if header.is_numeric(column):
        is_code = len(texts.values) <= min(2 * sizes.max(), len(slots) / 2) and repeated >= 0.5
        if not is_code:
            return 0
    elif repeated < 0.2 and texts.where(str.strip).mean() < 0.9:
        return 0
    return len(renumbered(slots, texts.codes)[1]) - len(sizes)


def _sorts_rows(header: Header, base: Plan, column: int) -> bool:
    """Whether it has a few values, that tell a date's rows apart or are headed as indicators."""
    if len(header.texts(column).values) > _MOST_VALUES or not header.rows.size:
        return False
    labels = tuple(label for label in base.labels if column not in label.columns)
    slots = _slots(header, replace(base, labels=labels))
    if len(_values(header, column)) == 1:
        return bool(
            _INDICATOR.search(fold(header.text(column))) and role_of(_values(header, column)[0])
        )
    return _split(header, slots, column) > 0


def _lists_alternatives(header: Header, column: int) -> bool:
    versions = all(_VERSIONS.search(fold(text)) for text in _values(header, column))
    return (
        versions
        or header.role(column) == "indicator"
        or bool(_INDICATOR.search(fold(header.text(column))))
    )


def _values(header: Header, column: int) -> list[str]:
    spellings: dict[str, str] = {}
    for text in filter(None, map(tidy_label, header.texts(column).values[:5000])):
        spellings.setdefault(fold(text), text)
    return list(spellings.values())


def _subject(text: str) -> str | None:
    """What a row so labelled counts, if an analysis could use it."""
    role = None if is_total(text) else role_of(text)
    name = role and {"positive": "cases"}.get(role.name, role.name)
    return name if role and name in SUBJECTS and not role.cumulative else None


def _only(header: Header, base: Plan, column: int, wanted: str) -> tuple[Header, Plan]:
    label = Label("part", (column,), lambda text: "" if fold(text) == fold(wanted) else None)
    others = [
        held for held in base.labels if held.dimension != "stratum" or column not in held.columns
    ]
    base = replace(base, labels=(*others, label))
    if (subject := _subject(wanted)) and not (subject == "cases" and base.key.measure == "onsets"):
        return replace(header, subject=subject), replace(
            base, key=base.key._replace(measure=subject)
        )
    return header, base


def _only_choice(header: Header, column: int, text: str) -> ReadingChoice:
    pairs: Sequence[str | None] = (header.page.options.rows, f"#{column + 1}:{text}")
    label = message("data.choice.only_rows", heading=header.text(column), text=text)
    return ReadingChoice(label, {"rows": ",".join(filter(None, pairs))})


def _role_choice(header: Header, column: int, role: str) -> ReadingChoice:
    label = message(f"data.choice.grouping.{role}", heading=header.text(column))
    return ReadingChoice(label, {"columns": f"#{column + 1}:{role}"})
