"""How often `outbreak` covers a simulated truth, and how `plan` did in simulation and in Osaka.

python -m benchmarks.outbreak_accuracy [FOLDER OF THE PUBLIC FILES]
"""

import sys
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import mitooshi
from benchmarks.outbreak_lists import FIRST_DAY, Trial, as_csv, trial

TRIALS, DAYS = 400, 21
Score = tuple[float, float, float]
"""Whether the interval held the truth; our estimate, then the naive one, over the truth."""


def scores(case: Trial, folder: Path) -> tuple[dict[str, Score], float, bool]:
    """Also the error in the day that the beds fill, and whether its band held the true day."""
    (path := folder / "list.csv").write_bytes(as_csv(case.listed))
    as_of = FIRST_DAY + timedelta(int(case.listed.report.max()))
    result = mitooshi.run("outbreak", files=[path], as_of=as_of)
    found, truth = {**result.summary}, case.truth
    found |= {"growth": found["growth_rate"], "growth_naive": _plain_slope(case)}
    true = {"growth": truth.growth_rate, "r": truth.r, "cfr": truth.fatality}
    true["admission_share"] = truth.admission_share
    for row in result.tables["delays"].to_dict("records"):
        name = f"{row['delay']} delay"
        true[name] = getattr(truth, row["delay"]).mean
        found |= {name: row["mean"], f"{name}_naive": row["plain_mean"]}
        found |= {f"{name}_{end}": row[end] for end in ("lower", "upper")}

    def score(name: str) -> Score:
        ends = ("", "_naive", "_lower", "_upper")
        ours, naive, lower, upper = (
            np.array([found.get(name + end) for end in ends], float) / true[name]
        )
        return float(not (lower > 1 or upper < 1)), ours, naive

    plan = mitooshi.run("plan", files=[path], as_of=as_of, beds=case.beds, population=1e8, days=120)
    day, soonest, latest = (plan.summary[f"beds_full_day{end}"] for end in ("", "_lower", "_upper"))
    inside = (soonest or 0) <= case.full_day <= (np.inf if latest is None else latest)
    return (
        {name: score(name) for name in true},
        (np.inf if day is None else day) - case.full_day,
        inside,
    )


def _plain_slope(case: Trial) -> float:
    """Through the logarithm of the onsets as they stand."""
    onsets = np.bincount(case.listed.onset[case.listed.onset >= 0].astype(int), minlength=DAYS)
    return float(np.polyfit(np.arange(DAYS), np.log(onsets + 0.5), 1)[0])


def simulated() -> None:
    by_name, errors, held, sizes, ahead = defaultdict(list), [], [], [], []
    with TemporaryDirectory() as folder:
        for number in range(TRIALS):
            case = trial(number, DAYS)
            (own := Path(folder, str(number))).mkdir()
            scored, error, inside = scores(case, own)
            for name, score in scored.items():
                by_name[name].append(score)
            errors.append(error)
            held.append(inside)
            sizes.append(len(case.listed.report))
            ahead.append(case.full_day)
    print(f"{TRIALS} outbreaks cut at {DAYS} days; median {np.median(sizes):.0f} cases")
    print(f"{'':18}{'covered':>9}{'given':>7}{'our bias':>10}{'naive':>8}")
    for name, rows in by_name.items():
        covered, ours, naive = np.array(rows).T
        plain = f"{np.nanmedian(naive) - 1:+.0%}" if np.isfinite(naive).any() else ""
        given, bias = np.isfinite(ours).mean(), np.nanmedian(ours) - 1
        print(f"{name:18}{covered.mean():9.1%}{given:7.0%}{bias:+10.0%}{plain:>8}")
    print(
        f"Beds fill a median {np.median(ahead):.0f} days ahead: median error "
        f"{np.median(np.abs(errors)):.1f} days (signed {np.median(errors):+.1f}), "
        f"band holds {np.mean(held):.1%}"
    )


def osaka(folder: str) -> None:
    """Plans with no new measures, from each week of spring 2021, beside the patients that came."""
    given: dict[str, Any] = {"data": folder, "dataset": "public", "region": "Osaka"}
    print(
        "Osaka: as_of, R, beds full; then planned (95%) and counted patients 7, 14 and 21 days on"
    )
    for as_of in (date(2021, 3, 17) + timedelta(7 * week) for week in range(5)):
        plan = mitooshi.run("plan", as_of=as_of, **given)
        band = plan.tables["uncertainty"].query("curve == 'hospitalised'").set_index("day")
        cells = []
        for days in (7, 14, 21):
            later = mitooshi.run("plan", as_of=as_of + timedelta(days), days=14, **given)
            planned, counted = (
                plan.tables["daily"].hospitalised[days],
                later.tables["daily"].hospitalised[0],
            )
            cells.append(
                f"{planned:,.0f} ({band.lower[days]:,.0f}–{band.upper[days]:,.0f}) {counted:,.0f}"
            )
        print(as_of, plan.parameters["r0"], plan.summary["beds_full_date"], *cells, sep=" | ")


if __name__ == "__main__":
    simulated()
    for argument in sys.argv[1:]:
        osaka(argument)
