"""Rt: agreement and speed beside EpiEstim and surveillance, and accuracy on simulated truth."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import rt_support as support
from benchmarks.r_programs import EPIESTIM, SURVEILLANCE, run_r
from benchmarks.running import data_folder
from benchmarks.timing import (
    fastest,
)
from mitooshi.models.arrays import Floats
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.rt.backprojection import back_project
from mitooshi.models.rt.cori import cori_rt
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.simulate import simulate_epidemic

DELAYS = PATHOGENS["ancestral"]
_DAYS = np.arange(182)
TRUE_RT = {
    "a step every 30 days": np.where(_DAYS // 30 % 2, 0.77, 1.3),
    "a step every 45 days": np.where(_DAYS // 45 % 2, 0.8, 1.25),
    "smooth waves": np.exp(0.28 * np.sin(2 * np.pi * _DAYS / 80)),
}
# Both programs run this many, so that they do the same work and reach the same numbers.
_PEER_ITERATIONS = 20


def accuracy(
    rt: Floats, initial: float, *, dispersion: float = 50, step_days: int = 1, trials: int = 100
) -> tuple[float, float, float]:
    """The default method's median error, coverage and median half-width on settled days."""
    rng = np.random.default_rng(2021)
    reports = simulate_epidemic(
        np.tile(rt, (trials, 1)), initial, rng, dispersion=dispersion
    ).reports
    found = renewal_rt(reports.reshape(trials, -1, step_days).sum(-1), DELAYS, step_days=step_days)
    settled = ~np.isnan(found.rt) & ~found.provisional
    return (
        float(np.median(np.abs(found.rt - rt)[settled])),
        float(((found.lower <= rt) & (rt <= found.upper))[settled].mean()),
        float(np.median((found.upper - found.lower)[settled]) / 2),
    )


def report_cori(cases: Floats) -> None:
    numbers, peer_seconds = run_r(EPIESTIM, cases, [4.8, 2.3, 7])
    ours = cori_rt(cases, 4.8, 2.3)
    theirs = numbers.reshape(len(cases), 3, -1)
    gap = np.nanmax(np.abs(np.stack([ours.rt, ours.lower, ours.upper], axis=1) - theirs))
    _compare(f"cori, {len(cases)} series", partial(cori_rt, cases, 4.8, 2.3), peer_seconds, gap)


def report_back_projection(series: Floats) -> None:
    pmf = DELAYS.infection_to_report_pmf
    theirs, seconds = run_r(SURVEILLANCE, series[None], [_PEER_ITERATIONS, *pmf])
    job = partial(back_project, series, pmf, smoothing=2, iterations=_PEER_ITERATIONS, lead_days=0)
    gap = np.abs(job().infections[100:-100] / theirs[100:-100] - 1).max()
    _compare("back-projection, Tokyo", job, seconds, gap)


def _compare(name: str, job: Callable[[], object], peer_seconds: float, gap: float) -> None:
    [seconds] = fastest(job)
    print(
        f"{name}: {seconds * 1000:.1f} ms against {peer_seconds:.2f} s in R,"
        f" {peer_seconds / seconds:.0f} times faster; largest difference {gap:.0e}"
    )


def main() -> None:
    table = support.read_daily(data_folder(__doc__) / support.DAILY_FILE)
    cases, tokyo = support.by_region(table), support.by_region(table[["Tokyo"]])[0]
    report_cori(cases)
    report_back_projection(tokyo)
    renewal = partial(renewal_rt, delays=DELAYS)
    for name, counts in (("Tokyo", tokyo), (f"{len(cases)} series", cases)):
        [seconds] = fastest(partial(renewal, counts))
        print(f"renewal with its interval, {name}: {seconds * 1000:.0f} ms")
    support.report_scaling("renewal", renewal, cases)
    print("\ntrue Rt, first infections a day, dispersion: error, coverage, half-width")
    for name, rt in TRUE_RT.items():
        for initial, dispersion in ((8, 50), (30, 50), (150, 50), (3000, 50), (150, 10)):
            daily, weekly = (
                "{:.3f} {:.2f} ±{:.2f}".format(
                    *accuracy(rt, initial, dispersion=dispersion, step_days=step_days)
                )
                for step_days in (1, 7)
            )
            print(f"{name:21} {initial:5} {dispersion:3}: daily {daily}, weekly {weekly}")


if __name__ == "__main__":
    main()
