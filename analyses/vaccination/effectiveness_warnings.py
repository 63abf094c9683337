"""What a reader should know before trusting an estimate of effectiveness."""

from collections.abc import Iterator, Mapping

import numpy as np

from mitooshi.analyses.core import Table, where
from mitooshi.analyses.vaccination.comparison import second_above_first
from mitooshi.analyses.vaccination.effectiveness_parameters import (
    OVERALL,
    EffectivenessParameters,
    stratum_label,
)
from mitooshi.analyses.vaccination.study import Study
from mitooshi.datasets.table import ALL
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent
from mitooshi.models.arrays import Flags

_TINY_SHARE = 0.05
_LARGE_CHANGE = 0.1
_KEY = "vaccine-effectiveness.warning"


def warnings(
    p: EffectivenessParameters, study: Study, tables: Mapping[str, Table]
) -> Iterator[Message]:
    if labels := p.left_as_japans():
        yield message(f"{_KEY}.left_as_japans", labels=labels)
    yield from _coverage_faults(study)
    yield from _strata_against_total(study)
    if p.outcome == "deaths":
        yield message(f"{_KEY}.deaths")
    estimates = tables["estimates"]
    if (estimates["upper"] < 0).any():
        yield message(f"{_KEY}.negative")
    if change := change_over_time(tables):
        yield message(f"{_KEY}.changing", **change)
    if "unknown_status" in tables:
        moved = where(tables["unknown_status"], dose=2)["ve"]
        if np.ptp(moved) > 0.02:
            yield message(f"{_KEY}.unknown", low=percent(moved.min()), high=percent(moved.max()))
    if p.method == "poisson":
        yield message(f"{_KEY}.poisson")
    if not p.is_simulated:
        yield message(f"{_KEY}.one_stratum" if len(study.strata) == 1 else f"{_KEY}.confounding")
        yield message(f"{_KEY}.waning")
    yield from study.notes


def _coverage_faults(study: Study) -> Iterator[Message]:
    none, doses = study.shares[0], list(study.doses)
    counted = ~np.isnan(study.cases[0])
    faults: dict[str, Flags] = {
        "second_above_first": second_above_first(study)[:, None],
        "over_all": none <= 0,
        "tiny": (none > 0) & (none < _TINY_SHARE),
        "nobody": ((study.shares[doses] == 0) & (study.cases[doses] > 0)).any(axis=0),
        "no_coverage": counted & np.isnan(none + study.shares[2]),
    }
    for name, cells in faults.items():
        strata = [study.strata[row] for row in np.flatnonzero(cells.any(axis=-1))]
        if strata:
            named = [*map(stratum_label, strata[:5]), *["…"] * (len(strata) > 5)]
            yield message(f"{_KEY}.{name}", strata=named)


def _strata_against_total(study: Study) -> Iterator[Message]:
    if ALL in study.strata and (total := np.nansum(study.cases[:, study.strata.index(ALL)])):
        share = np.nansum(study.cases[:, study.parts]) / total
        if abs(share - 1) > _LARGE_CHANGE:
            yield message(f"{_KEY}.not_a_partition", share=percent(share))


def change_over_time(tables: Mapping[str, Table]) -> dict[str, str]:
    """Two doses' `low` and `high`, if two windows' intervals lie well apart. Else empty."""
    if "windows" not in tables:
        return {}
    windows = where(tables["windows"], stratum=OVERALL, dose=2)
    known = np.isfinite(windows["ve"] + windows["lower"] + windows["upper"])
    ve, lower, upper = (windows[name][known] for name in ("ve", "lower", "upper"))
    if not ve.size or lower.max() - upper.min() <= _LARGE_CHANGE:
        return {}
    return {"low": percent(ve[upper.argmin()]), "high": percent(ve[lower.argmax()])}
