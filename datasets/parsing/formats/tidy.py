"""Users' own files: choosing their shape, and the six tidy kinds."""

from contextlib import suppress
from dataclasses import replace

from mitooshi.datasets.ages import coarse_age
from mitooshi.datasets.measures import MEASURES, measures_of
from mitooshi.datasets.parsing.formats import wide, words
from mitooshi.datasets.parsing.formats.calendar import dated_plan
from mitooshi.datasets.parsing.formats.groupings import (
    with_groupings,
    with_indicator,
    with_stated_rows,
)
from mitooshi.datasets.parsing.formats.header import PERSONAL_ROLES, Header
from mitooshi.datasets.parsing.formats.imported import with_origins
from mitooshi.datasets.parsing.formats.line_list import (
    could_list_people,
    line_list,
    lists_people,
    measures_are_attributes,
)
from mitooshi.datasets.parsing.formats.places import region_label
from mitooshi.datasets.parsing.formats.rates import (
    DENOMINATORS,
    from_rate,
    with_sites,
    without_unreported,
)
from mitooshi.datasets.parsing.formats.roles import is_no_count
from mitooshi.datasets.parsing.formats.subject import SUBJECTS
from mitooshi.datasets.parsing.limits import LIMITS, enforce
from mitooshi.datasets.parsing.problems import ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.spelling import tidy_label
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
# These belong to a file of regions.
_ALONE = ("population", *measures_of("regions"))


def own_plan(header: Header) -> Plan:
    base, shape = dated_plan(header), header.page.options.shape
    unknown = sum(map(bool, map(header.text, header.unknown())))
    if unknown > LIMITS["regions"] + 1:
        enforce("regions", unknown)
    of_people = shape == "line_list" or (shape is None and lists_people(header))
    base = replace(base, labels=_labels(header, of_people=of_people))
    header, base = with_stated_rows(header, base)
    if of_people:
        plan = line_list(header, base)
    elif shape is None and measures_are_attributes(header):
        raise _ask_for_counts(header)
    else:
        plan = with_groupings(header, _counted(*with_indicator(header, base)))
    plan = with_sites(header, with_origins(plan)) if plan.values else with_origins(plan)
    return _noting_unused(header, plan.then(without_unreported))


def _counted(header: Header, base: Plan) -> Plan:
    """A plan with the columns that hold the numbers."""
    shape, plan = header.page.options.shape, None
    measured = [role for role in header.roles.values() if role.name in (*MEASURES, "count")]
    # Beside columns of ages or regions, a column of cases is only their total.
    if shape != "long" and all(role.name in ("cases", "count", "population") for role in measured):
        plan = wide.by_age(header, base)
        if measured and all(role.cumulative for role in measured):
            with suppress(ReadingError):
                plan = plan or wide.by_sex(header, base) or wide.by_region(header, base)
    if shape != "wide":
        plan = plan or _long(header, base) or from_rate(header, base)
    if shape != "long":
        for layout in (wide.headless, wide.by_age, wide.by_sex, wide.by_region):
            plan = plan or layout(header, base)
    if plan is None:
        raise _ask_for_counts(header)
    return plan


def _labels(header: Header, *, of_people: bool) -> tuple[Label, ...]:
    region = region_label(header, of_people=of_people)
    if of_people and (ages := header.columns("age")):  # An age and its band give the same decade.
        header = replace(
            header, roles={n: role for n, role in header.roles.items() if n not in ages[1:]}
        )
    labels = {
        "series": Label("series", (), words.named),
        "age": Label("age", (), words.age_band),
        "stratum": Label("stratum", (), words.stratum),
    }
    is_personal = any(map(header.has, PERSONAL_ROLES))
    if (
        is_personal
        and header.has("age")
        and all(map(str.isdigit, header.samples(header.column("age"))))
    ):
        labels["age"] = Label("age", (), coarse_age)
    if header.has("unvaccinated_cases") and not header.has("stratum"):
        labels["age"] = Label("stratum", (), words.age_band)
    named = [
        replace(label, columns=(header.column(role),))
        for role, label in labels.items()
        if header.has(role)
    ]
    groups = [Label("group", (column,), tidy_label) for column in header.columns("group")]
    return (*filter(None, [region]), *named, *groups)


def _long(header: Header, base: Plan) -> Plan | None:
    kind = header.page.options.kind
    doses = "doses" if header.has("doses") else "count"
    if header.has("dose", doses) and kind in (None, "doses"):
        dose = Label("measure", (header.column("dose"),), words.dose_number)
        values = (header.value(doses, None),)
        return replace(base, values=values, labels=(*base.labels, dose), key=Key("dose_1"))
    roles = _measured_roles(header, base)
    if roles.keys() - {"sites"}:
        _require_partners(header, set(roles.values()))
        notes = (message("data.note.screening"),) if "tested" in roles and not kind else ()
        measured = tuple(header.value(role, measure) for role, measure in roles.items())
        return replace(base, values=measured, notes=(*base.notes, *notes))
    if header.has("count") and not header.has("tested") and kind in (None, *SUBJECTS):
        sites = [header.value("sites", "sites")] if header.has("sites") else []
        return wide.with_subject(
            header, replace(base, values=(header.value("count", None), *sites))
        )
    return None


def _measured_roles(header: Header, base: Plan) -> dict[str, str]:
    """The measure that each role gives."""
    kind = header.page.options.kind
    roles = {role: role for role in MEASURES if header.has(role) and role not in _ALONE}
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
    # A list's own note says that it keeps nothing of a person.
    used = {
        *plan.columns,
        *(n for role in PERSONAL_ROLES for n in header.columns(role) if not plan.values),
    }
    unused = [header.text(column) for column in range(header.width) if column not in used]
    if not any(unused):
        return plan
    note = message("data.note.unused", headings=list(filter(None, unused))[:20])
    return replace(plan, notes=(*plan.notes, note))


def _ask_for_counts(header: Header) -> ReadingError:
    kind = header.page.options.kind or "cases"
    role = _MAIN_COLUMN.get(kind, kind)
    of_doses = header.has("doses") and not measures_are_attributes(header)
    if of_doses or (kind == "doses" and header.has("count")):
        return problem(
            "needs_column",
            header.choices("dose", header.unknown()),
            role="dose",
            row=header.row + 1,
        )
    numeric = [column for column in header.unknown() if header.is_numeric(column)]
    counts = [n for n in numeric[:50] if role == "mobility" or not is_no_count(header.text(n))]
    if not counts and header.has("per_site"):
        return problem("sentinel.needs_sites", place=header.place(header.columns("per_site")[0]))
    rates = [column for name in (*DENOMINATORS, "rate") for column in header.columns(name)]
    if not counts and rates:
        return problem("rate_column", place=header.place(rates[0]))
    choices = header.choices(role, counts)
    if len(numeric) > 1 and wide.could_be_places(header, numeric):
        choices = choices_of("shape", "wide") + choices
    if could_list_people(header):
        choices += choices_of("shape", "line_list")
    return problem("needs_column", choices, role=role, row=header.row + 1)
