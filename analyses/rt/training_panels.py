"""The sentinel reports that the forecast's networks are trained on."""

from datetime import date
from types import MappingProxyType

import numpy as np

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.datasets.sources import PUBLIC
from mitooshi.errors import MissingDataError
from mitooshi.locales import message
from mitooshi.models.forecast.learned.examples import Panel
from mitooshi.models.forecast.learned.member import LAST_TRAINING_DAY, weeks_trained_on

FIRST_WEEK = date(2012, 9, 16)
# How often each disease is drawn. Those with the clearest waves teach the most.
SHARES = MappingProxyType(
    {
        "influenza": 3.5,
        "rsv": 1.5,
        "hand-foot-mouth": 1.0,
        "gastroenteritis": 1.0,
        "herpangina": 0.7,
        "strep-a": 0.6,
        "pharyngoconjunctival-fever": 0.5,
        "erythema-infectiosum": 0.4,
        "chickenpox": 0.3,
        "mumps": 0.3,
        "mycoplasma": 0.3,
        "exanthem-subitum": 0.2,
        "keratoconjunctivitis": 0.2,
    }
)
_ABSENT_WEEKS = 2  # The archive has no week 53 of 2015 or 2020.


def training_panels(data: Snapshot) -> list[Panel]:
    """The prefectures' counts to the end of 2023. A part of them would give other weights."""
    diseases = data.select(dataset=(PUBLIC,), day=LAST_TRAINING_DAY).diseases
    return [_panel(name, diseases.get(name), share) for name, share in SHARES.items()]


def _panel(name: str, counts: CaseCounts | None, share: float) -> Panel:
    weeks = np.datetime64(FIRST_WEEK) + np.timedelta64(7, "D") * np.arange(
        weeks_trained_on(FIRST_WEEK)
    )
    missing = len(weeks)
    if counts and counts.sites is not None and set(PREFECTURES) <= set(counts.regions):
        rows = [counts.regions.index(region) for region in PREFECTURES]
        cases, sites = (
            on_dates(counts.dates, values[rows], weeks) for values in (counts.counts, counts.sites)
        )
        if (missing := int(np.isnan(cases).all(axis=0).sum())) <= _ABSENT_WEEKS:
            return Panel(cases, sites, FIRST_WEEK, share)
    raise MissingDataError(message("derive.error.history", series=name, missing=missing))
