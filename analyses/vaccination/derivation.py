"""Fitting the stored curves of `models/vaccination/japan.py` to the publishers' files."""

import numpy as np

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.immunity.doses import first_doses
from mitooshi.analyses.shared.immunity.programme import dose_population
from mitooshi.datasets.regions import NATION
from mitooshi.datasets.sources import PUBLIC
from mitooshi.errors import MissingDataError
from mitooshi.locales import message
from mitooshi.models.vaccination import japan
from mitooshi.models.vaccination.ages import merge, share_by_band
from mitooshi.models.vaccination.uptake_curve import UptakeCurve, fit_uptake_curve


def derive_coverage(data: Snapshot) -> tuple[dict[int, int], dict[int, UptakeCurve]]:
    """`japan.THOUSANDS` and `japan.CURVES`, rounded as they are stored."""
    data = data.select(dataset=(PUBLIC,), place=(NATION,), day=japan.LAST_DAY)
    records, people = data.doses(), dose_population(data, None)
    population = people.by_age
    doses = first_doses(records, data.place, population, None)
    if (
        not people.records
        or records.table.layout != "kayano_doses"
        or len(doses.dates) != japan.DAYS
    ):
        raise MissingDataError(message("immunity.error.derivation"), "data")
    thousands = np.rint(merge(population, list(japan.THOUSANDS)) / 1000).astype(int).tolist()
    coverage = share_by_band(doses.by_age.cumsum(axis=1), population, list(japan.CURVES))
    curves = (_rounded(fit_uptake_curve(band)) for band in coverage)
    return (
        dict(zip(japan.THOUSANDS, thousands, strict=True)),
        dict(zip(japan.CURVES, curves, strict=True)),
    )


def _rounded(curve: UptakeCurve) -> UptakeCurve:
    return UptakeCurve(*map(round, curve, (4, 3, 1, 1, 1, 1)))
