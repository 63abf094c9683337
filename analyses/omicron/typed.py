"""A start from this week's figures, for when cases and doses are no longer fully counted."""

from datetime import date, timedelta

from mitooshi.analyses.core import Domain, Resolved
from mitooshi.analyses.inputs import DataUsed, place_names
from mitooshi.analyses.omicron.parameters import SIZES, TYPED_ONLY, OmicronParameters
from mitooshi.analyses.omicron.start import FEW_CASES, FEW_PATIENTS, OmicronStart
from mitooshi.analyses.shared.refit import PUBLISHED_DOMAINS, Provenance, refuse_unused
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.omicron.refit import brn_for_spread, from_this_week

_FIELDS = (*TYPED_ONLY, *SIZES)
_SLOWEST, _FASTEST = 0.5, 10
"""With 12 infectious days, cases cannot fall to under 5/12 of last week's."""


def resolve_typed(p: OmicronParameters) -> Resolved[OmicronParameters]:
    if lacking := [name for name in _FIELDS if getattr(p, name) is None]:
        labels = [
            message("omicron.error.field", label=message(f"omicron.parameter.{n}.label"), name=n)
            for n in lacking
        ]
        raise InputError(message("omicron.error.incomplete", fields=labels), lacking[0])
    refuse_unused(p, ("delta_brn", "boosters"), "omicron.error.not_for_typed")
    figures = _figures(p)
    if not _SLOWEST <= figures["cases_this_week"] / figures["cases_last_week"] <= _FASTEST:
        raise InputError(message("omicron.error.growth"), "cases_this_week")
    if figures["cases_this_week"] > (1 - figures["immune_share"]) * figures["population"] / 4:
        raise InputError(message("omicron.error.too_many_cases"), "cases_this_week")
    if figures["severe"] > figures["hospitalised"]:
        raise InputError(message("omicron.error.severe_above_all"), "severe")
    today = date.today()
    day = p.as_of or today
    dates = Domain(today, days=(min(day, today - timedelta(365)), max(day, today)))
    return p.replace(as_of=day), {**PUBLISHED_DOMAINS, "as_of": dates}


def typed_in(p: OmicronParameters, day: date) -> OmicronStart:
    figures = _figures(p)
    cases = (figures["cases_last_week"], figures["cases_this_week"])
    beds = {"severe": int(figures["severe_beds"]), "hospitalised": int(figures["beds"])}
    fit = from_this_week(day, figures["population"], figures["immune_share"], cases, figures, beds)
    brn = brn_for_spread(fit.place, fit.recent_spread)
    used = Provenance()
    used.add("active", "typed", fit.place.active)
    used.add("resident_brn", "typed", brn)
    for kind in beds:
        used.add(f"{kind}_rate", "typed", getattr(fit.place, kind).entry_rate)
    used.add("durations", "tokyo")
    warnings = [message("omicron.warning.typed"), message("omicron.warning.names")]
    if figures["severe"] < FEW_PATIENTS or sum(cases) < FEW_CASES:
        warnings.insert(0, message("omicron.warning.few_typed"))
    return OmicronStart(
        fit.place,
        brn,
        place_names(None),
        ("deaths_per_day", "gdp"),
        {"severe_definition": "typed", "start_day": day, "resident_brn": brn},
        {"inputs": used.table()},
        tuple(warnings),
        DataUsed("upload", (), day),
    )


def _figures(p: OmicronParameters) -> dict[str, float]:
    return {name: float(getattr(p, name)) for name in _FIELDS}
