"""Users' own files: choosing their shape, and the six tidy kinds."""

import re
from dataclasses import replace

from mitooshi.datasets.ages import coarse_age
from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.formats import wide, words
from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.formats.line_list import line_list, lists_people
from mitooshi.datasets.parsing.formats.rates import DENOMINATORS, from_rate, with_sites
from mitooshi.datasets.parsing.formats.subject import SUBJECTS
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.table import Key
from mitooshi.locales import message

_MAIN_COLUMN = {
    "census": "hospitalised",
    "doses": "count",
    "status": "unvaccinated_cases",
    "variants": "positive",
    "drivers": "mobility",
    "onsets": "cases",
}


def own_plan(header: Header) -> Plan:
    base = _dated_plan(header)
    shape = header.page.options.shape
    enforce("regions", sum(map(bool, map(header.text, header.unknown()))) - 1)
    base = replace(base, labels=_labels(header))
    if shape == "line_list":
        return line_list(header, base)
    plan = None if shape == "wide" else _long(header, base) or from_rate(header, base)
    if plan:
        return _noting_unused(header, with_sites(header, plan))
    if shape is None and lists_people(header):
        return line_list(header, base)
    if shape != "long":
        plan = (
            wide.headless(header, base) or wide.by_age(header, base) or wide.by_region(header, base)
        )
    if plan is None:
        raise _ask_for_counts(header)
    return plan


def _dated_plan(header: Header) -> Plan:
    onsets = header.page.options.kind == "onsets"
    plan = Plan("tidy", (), (), key=Key("onsets" if onsets else "cases"), header=header.row)
    if header.has("year", "month") and (header.has("day") or _holds_days_of_month(header)):
        parts = ("year", "month", "day" if header.has("day") else "date")
        return replace(plan, dates=tuple(map(header.column, parts)), date_format=_from_parts)
    if header.has("onset_date") and (onsets or not header.has("date")):
        return replace(plan, dates=(header.column("onset_date"),), key=Key("onsets"))
    if header.has("date"):
        return replace(plan, dates=(header.column("date"),))
    if header.has("week_start"):
        return replace(plan, dates=(header.column("week_start"),), days_to_week_end=6, weekly=True)
    if header.has("year", "week"):
        columns = (header.column("year"), header.column("week"))
        return replace(plan, dates=columns, date_format=_from_week, weekly=True)
    if header.has("week"):
        return replace(plan, dates=(header.column("week"),), date_format=_week_text, weekly=True)
    return replace(plan, dates=(header.column("day"),))


def _holds_days_of_month(header: Header) -> bool:
    return header.has("date") and all(
        len(text) < 3 for text in header.samples(header.column("date"))
    )


def _from_parts(year: str, month: str, day: str) -> str:
    return f"{year.strip(' 年')}/{month.strip(' 月')}/{day.strip(' 日')}" if day.strip() else year


def _from_week(year: str, week: str) -> str:
    return f"{year.strip(' 年')}-W{week.strip(' 第週wW')}" if week.strip() else year


def _week_text(text: str) -> str:
    return re.sub(r"^\s*(\d{4})[-/ ]?(\d\d?)\s*$", r"\1-W\2", text)


def _labels(header: Header) -> tuple[Label, ...]:
    region = "region" if header.has("region") else "region_code"
    labels = {
        region: Label("region", (), words.named),
        "series": Label("series", (), words.named),
        "age": Label("age", (), words.age_band),
        "stratum": Label("stratum", (), words.stratum),
    }
    if header.has("person", "age") and all(map(str.isdigit, header.samples(header.column("age")))):
        labels["age"] = Label("age", (), coarse_age)
    if header.has("unvaccinated_cases") and not header.has("stratum"):
        labels["age"] = Label("stratum", (), words.age_band)
    named = [
        replace(label, columns=(header.column(role),))
        for role, label in labels.items()
        if header.has(role)
    ]
    return (*named, *(Label("part", (column,)) for column in header.columns("group")))


def _long(header: Header, base: Plan) -> Plan | None:
    kind = header.page.options.kind
    doses = "doses" if header.has("doses") else "count"
    if header.has("dose", doses) and kind in (None, "doses"):
        dose = Label("measure", (header.column("dose"),), words.dose_number)
        values = (header.value(doses, None),)
        return replace(base, values=values, labels=(*base.labels, dose), key=Key("dose_1"))
    if kind is None and header.has("person") and lists_people(header):
        return None
    roles = _measured_roles(header, base)
    if roles.keys() - {"sites"}:
        _require_partners(header, set(roles.values()))
        notes = (message("data.note.screening"),) if "tested" in roles and not kind else ()
        measured = tuple(header.value(role, measure) for role, measure in roles.items())
        return replace(base, values=measured, notes=notes)
    if header.has("count") and not header.has("tested") and kind in (None, *SUBJECTS):
        sites = [header.value("sites", "sites")] if header.has("sites") else []
        return wide.with_subject(
            header, replace(base, values=(header.value("count", None), *sites))
        )
    return None


def _measured_roles(header: Header, base: Plan) -> dict[str, str]:
    """The measure that each role gives."""
    kind = header.page.options.kind
    roles = {role: role for role in MEASURES if header.has(role) and role != "population"}
    if kind != "variants" and not ("tested" in roles and "positive" in roles and kind is None):
        roles.pop("tested", None)
        if roles.pop("positive", None) and "cases" not in roles:
            roles["positive"] = "cases"
    elif kind == "variants" and "positive" not in roles and "cases" in roles:
        roles["cases"] = "positive"
    if kind:
        wanted = MEASURES[kind].kind if kind in MEASURES else kind
        roles = {role: name for role, name in roles.items() if MEASURES[name].kind == wanted}
    return {role: base.key.measure if name == "cases" else name for role, name in roles.items()}


def _require_partners(header: Header, measures: set[str]) -> None:
    kinds = {MEASURES[name].kind for name in measures}
    needed = ["tested", "positive"] if "variants" in kinds else []
    if "status" in kinds:
        needed += ["unvaccinated_cases", "two_dose_cases"]
        groups = ["two_dose", *(["one_dose"] if "one_dose_cases" in measures else [])]
        if any(name.endswith("population") for name in measures):
            needed += [f"{group}_population" for group in ("unvaccinated", *groups)]
        else:
            needed += [f"{group}_coverage" for group in groups]
    for role in needed:
        if role not in measures:
            choices = header.choices(role, header.unknown() + header.columns("rate"))
            raise problem("needs_column", choices, role=role, row=header.row + 1)


def _noting_unused(header: Header, plan: Plan) -> Plan:
    used = {*plan.dates, *(value.column for value in plan.values)}
    used |= {column for label in plan.labels for column in label.columns}
    unused = [header.text(column) for column in range(header.width) if column not in used]
    if not any(unused):
        return plan
    note = message("data.note.unused", headings=list(filter(None, unused))[:20])
    return replace(plan, notes=(*plan.notes, note))


def _ask_for_counts(header: Header) -> ReadingError:
    if header.has("per_site"):
        return problem("sentinel.needs_sites", place=header.place(header.columns("per_site")[0]))
    for role in (*DENOMINATORS, "rate"):
        if header.has(role):
            return problem("rate_column", place=header.place(header.columns(role)[0]))
    kind = header.page.options.kind or "cases"
    role = _MAIN_COLUMN.get(kind, kind)
    if header.has("doses") or (kind == "doses" and header.has("count")):
        role = "dose"
    numeric = [column for column in header.unknown()[:50] if header.is_numeric(column)]
    choices = header.choices(role, header.unknown() if role == "dose" else numeric)
    choices += choices_of("shape", *(["wide"] if len(numeric) > 1 else []), "line_list")
    return problem("needs_column", choices, role=role, row=header.row + 1)
