"""Fitting the stored curves of `stored.py` to the publishers' files."""

import numpy as np

from analyses.vaccination import stored
from analyses.vaccination.doses import first_doses
from analyses.vaccination.population import census_population
from analyses.vaccination.programme import best_doses
from datasets.library import PUBLIC, Library
from datasets.regions import NATION
from errors import MissingDataError
from locales import message
from models.vaccination.ages import merge, share_by_band
from models.vaccination.uptake_curve import UptakeCurve, fit_uptake_curve


def derive_coverage(library: Library) -> tuple[dict[int, int], dict[int, UptakeCurve]]:
    """`stored.THOUSANDS` and `stored.CURVES`, rounded as they are stored."""
    records = best_doses(library, (PUBLIC,), (NATION,))
    population = census_population(library.population((PUBLIC,), (NATION,)), (NATION,))
    doses = first_doses(records, (NATION,), population, stored.LAST_DAY, None)
    if records.table.layout != "kayano_doses" or len(doses.dates) != stored.DAYS:
        raise MissingDataError(message("immunity.error.derivation"), "data")
    thousands = np.rint(merge(population, list(stored.THOUSANDS)) / 1000).astype(int).tolist()
    coverage = share_by_band(doses.by_age.cumsum(axis=1), population, list(stored.CURVES))
    curves = (_rounded(fit_uptake_curve(band)) for band in coverage)
    return (
        dict(zip(stored.THOUSANDS, thousands, strict=True)),
        dict(zip(stored.CURVES, curves, strict=True)),
    )


def _rounded(curve: UptakeCurve) -> UptakeCurve:
    return UptakeCurve(*map(round, curve, (4, 3, 1, 1, 1, 1)))
