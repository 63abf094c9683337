"""The figures read off one solution."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mitooshi.analyses.core import known
from mitooshi.analyses.exploring import Varied
from mitooshi.analyses.variant_sir.parameters import SirParameters
from mitooshi.models.arrays import Flags, Floats
from mitooshi.models.vaccination.immunity import herd_threshold
from mitooshi.models.variant_sir import Epidemic, critical_pace

_NEGLIGIBLE_SHARE = 1e-4


def summarise(p: SirParameters, run: Epidemic) -> dict[str, Any]:
    r0_1, r0_2 = p.mu1 / p.lambda1, p.mu2 / p.lambda2
    present = [r0 for r0, first in ((r0_1, p.i1), (r0_2, p.i2)) if first > 0]
    threshold = herd_threshold(max(present, default=0))
    share = variant_share(run)
    both_at_start = p.i1 > 0 and p.i2 > 0
    return {
        "r0_1": r0_1,
        "r0_2": r0_2,
        "herd_threshold": threshold,
        "herd_threshold_1": herd_threshold(r0_1),
        "herd_threshold_2": herd_threshold(r0_2),
        "days_to_threshold": known(threshold / p.a_v) if p.a_v else None,
        "critical_a_v_1": critical_pace(p.mu1, p.lambda1, p.i1),
        "critical_a_v_2": critical_pace(p.mu2, p.lambda2, p.i2),
        **_peak("peak", run.i1 + run.i2),
        **_peak("peak_i1", run.i1),
        **_peak("peak_i2", run.i2),
        "crossover_day": _first_day(share > 0.5) if both_at_start and p.i2 <= p.i1 else None,
        "share_90_day": _first_day(share > 0.9),
        "share_95_day": _first_day(share > 0.95),
        "vaccination_end": known(run.vaccination_end),
        "final_size": known(final_size(run, dict(p))),
    }


def variant_share(run: Epidemic) -> Floats:
    infected = run.i1 + run.i2
    return np.divide(run.i2, infected, out=np.full_like(infected, np.nan), where=infected > 0)


def _peak(name: str, infected: Floats) -> dict[str, Any]:
    """A curve that is highest on the last day has not peaked yet."""
    day = int(infected.argmax())
    if day == len(infected) - 1:
        return {name: None, f"{name}_day": None}
    return {name: float(infected[day]), f"{name}_day": day if infected[day] > 0 else None}


def _first_day(holds: Flags) -> int | None:
    return int(holds.argmax()) if holds.any() else None


def final_size(run: Epidemic, p: Mapping[str, Any] | Varied) -> Floats:
    """The share ever infected; NaN unless the infections still to come are too few to change it."""
    exposed = run.s[..., -1] + p["breakthrough"] * run.s_v[..., -1]
    to_come, ever = np.zeros_like(exposed), run.r[..., -1]
    for variant, infected in (("1", run.i1[..., -1]), ("2", run.i2[..., -1])):
        # R never rises in this model, so the geometric series is an upper bound.
        r = p["mu" + variant] * exposed / p["lambda" + variant]
        bound = np.divide(infected * r, 1 - r, out=np.full_like(r, np.inf), where=r < 1)
        to_come, ever = to_come + np.where(infected > 0, bound, 0), ever + infected
    return np.where(to_come > _NEGLIGIBLE_SHARE, np.nan, ever)


def curves(run: Epidemic) -> dict[str, Floats]:
    return {
        **{name: getattr(run, name) for name in ("s", "s_v", "i1", "i2", "r")},
        "uninfected": run.s + run.s_v,
        "infected": run.i1 + run.i2,
        "share_2": variant_share(run),
    }
