"""The estimators' accuracy, late entry, and speed.

Late entry also needs the dose records as they stood on 30 August 2021,
`vrs_prefecture_asof_2021-08-30.csv`, in the data folder or in `vaccination` beside it.
"""

from pathlib import Path

import numpy as np

from benchmarks.running import data_folder, link_time, scratch_settings, uncached
from benchmarks.timing import Timing, median_time, report, report_baseline
from benchmarks.vaccination_studies import DESIGNS, performance
from mitooshi.analyses.vaccination.effectiveness import estimate_tables
from mitooshi.analyses.vaccination.effectiveness_parameters import EffectivenessParameters
from mitooshi.analyses.vaccination.simulated_study import simulated_study
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

REPEATS = 30
EARLY_EDITION = "vrs_prefecture_asof_2021-08-30.csv"
LATE_EDITION = "vrs_prefecture_asof_2022-01-24.csv"


def accuracy() -> None:
    print("Bias in points, and coverage (targets for conditional: within 1, and 93% to 97%)")
    for studies in 1000, 20_000:
        for name, design in DESIGNS.items():
            scores = "   ".join(
                f"{method} {100 * score.bias:+.2f} {score.covered:.1%}"
                for method, score in performance(design, studies).items()
            )
            print(f"  {studies:>6} studies, {name:<36}{scores}")


def late_entry(folder: Path, home: Path) -> None:
    places = (folder / EARLY_EDITION, folder.parent / "vaccination" / EARLY_EDITION)
    early = next((path for path in places if path.exists()), None)
    if early is None or not (folder / LATE_EDITION).exists():
        print(f"Late entry: not measured, for lack of {EARLY_EDITION} or {LATE_EDITION}")
        return

    def summary(file: Path) -> dict[str, float]:
        return dict(uncached(Runner(Settings(home), [file]), "immunity?as_of=2021-08-29").summary)

    then, final = summary(early), summary(folder / LATE_EDITION)["recorded_first_doses"]
    print(f"First doses to 29 August 2021: {final:,.0f} in the end (target: corrected is closer)")
    for name, key in ("raw", "recorded_first_doses"), ("corrected", "first_doses"):
        error = then[key] - final
        print(f"  {name:<10}{then[key]:,.0f}, off by {error:+,.0f} ({error / final:+.1%})")


def estimator_time(method: str) -> Timing:
    year = np.arange("2021-06-21", "2022-06-21", dtype="datetime64[D]")
    study = simulated_study(np.array([0.5, 0.88]), 200_000, 1, year)
    p = EffectivenessParameters(method=method)
    return median_time(lambda _: estimate_tables(p, study), REPEATS)


def speed(settings: Settings) -> None:
    report_baseline()
    for method in "conditional", "poisson":
        report(f"Sixteen strata over a year, every table, {method}", estimator_time(method), 50)
    stored, on_files = Runner(Settings(settings.home)), Runner(settings)
    report("Rollout update, stored curves", link_time(stored, "immunity", REPEATS), 20)
    for region in "Japan", "Tokyo":
        timing = link_time(on_files, f"immunity?region={region}", REPEATS)
        report(f"Rollout update, public files, {region}", timing, 20)


def main() -> None:
    folder = data_folder(__doc__)
    accuracy()
    with scratch_settings(folder) as settings:
        late_entry(folder, settings.home)
        speed(settings)


if __name__ == "__main__":
    main()
