"""A start from this week's figures, for when cases and doses are no longer fully counted."""

from collections.abc import Mapping
from datetime import date, timedelta

from analyses.core import DataUsed, Domain
from analyses.omicron.parameters import SIZES, TYPED_ONLY, OmicronParameters
from analyses.omicron.start import FEW_CASES, FEW_PATIENTS, Start
from analyses.refit_inputs import PUBLISHED_DOMAINS, Ledger, refuse_unused
from errors import InputError
from locales import message
from models.omicron.refit import brn_for_spread, from_this_week

_FIELDS = (*TYPED_ONLY, *SIZES)
_SLOWEST, _FASTEST = 0.5, 10
"""With 12 infectious days, cases cannot fall to under 5/12 of last week's."""


def resolve_typed(p: OmicronParameters) -> tuple[OmicronParameters, Mapping[str, Domain]]:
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
    return p.but(as_of=day), {**PUBLISHED_DOMAINS, "as_of": dates}


def typed_in(p: OmicronParameters) -> Start:
    assert p.as_of is not None
    figures = _figures(p)
    cases = (figures["cases_last_week"], figures["cases_this_week"])
    beds = {"severe": int(figures["severe_beds"]), "hospitalised": int(figures["beds"])}
    fit = from_this_week(
        p.as_of, figures["population"], figures["immune_share"], cases, figures, beds
    )
    brn = brn_for_spread(fit.place, fit.recent_spread)
    ledger = Ledger()
    ledger.add("active", "typed", fit.place.active)
    ledger.add("resident_brn", "typed", brn)
    for kind in beds:
        ledger.add(f"{kind}_rate", "typed", getattr(fit.place, kind).entry_rate)
    ledger.add("durations", "tokyo")
    warnings = [message("omicron.warning.typed"), message("omicron.warning.names")]
    if figures["severe"] < FEW_PATIENTS or sum(cases) < FEW_CASES:
        warnings.insert(0, message("omicron.warning.few_typed"))
    return Start(
        fit.place,
        brn,
        [message("refit.your_region")],
        ("deaths_per_day", "gdp"),
        {"severe_definition": "typed", "start_day": p.as_of, "resident_brn": brn},
        {"inputs": ledger.table()},
        tuple(warnings),
        DataUsed("upload", (), p.as_of),
    )


def _figures(p: OmicronParameters) -> dict[str, float]:
    return {name: float(getattr(p, name)) for name in _FIELDS}
