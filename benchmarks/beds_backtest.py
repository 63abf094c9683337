"""The forecast of patients, repeated from every Wednesday and scored."""

from dataclasses import dataclass, replace

import numpy as np

from benchmarks.running import data_folder, scratch_settings
from mitooshi.datasets.library import Library
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.occupancy import (
    WARDS,
    Record,
    Weeks,
    expected_case_growth,
    fit_occupancy,
    score_forecasts,
)
from mitooshi.models.forecast.weeks import to_weeks
from mitooshi.models.renewal import trailing_sum

WEDNESDAYS = np.arange("2020-01-22", "2023-05-04", 7, dtype="datetime64[D]")
STRICT, LOOSE = (0.75, 0.80, 0.88), (0.92, 0.92, 0.92)


@dataclass(frozen=True)
class Trial:
    name: str
    target: str
    regions: tuple[str, ...]
    first: str
    last: str
    limits: tuple[float, ...] | None


TRIALS = (
    Trial("Tokyo, hospital", "hospitalised", ("Tokyo",), "2021-01-06", "2022-08-31", STRICT),
    Trial("Tokyo, hospital, Omicron", "hospitalised", ("Tokyo",), "2021-12-22", "2022-08-31", None),
    Trial("Tokyo, severe", "severe", ("Tokyo",), "2021-01-06", "2022-08-31", STRICT),
    Trial("47, hospital", "hospitalised", PREFECTURES, "2021-01-06", "2021-12-15", STRICT),
    Trial("47, severe", "severe", PREFECTURES, "2021-01-06", "2022-08-31", LOOSE),
    Trial("47, severe, held out", "severe", PREFECTURES, "2022-09-07", "2023-04-12", None),
)


def backtest(library: Library, trial: Trial, *, with_case_forecast: bool = False) -> Record:
    sources = {
        records.severe_definition: records for records in library.find(measures_of("census"))
    }
    pooled = sources["national" if trial.target == "hospitalised" else "prefectural"]
    own = sources["tokyo"] if trial.regions == ("Tokyo",) else pooled
    pool = _weeks(library, pooled, trial.target, PREFECTURES)
    weeks = _weeks(library, own, trial.target, trial.regions)
    if with_case_forecast:
        growth = _forecast_growth(library)
        rows = [PREFECTURES.index(name) for name in trial.regions]
        pool = replace(pool, predictors=np.dstack([pool.predictors, growth]))
        weeks = replace(weeks, predictors=np.dstack([weeks.predictors, growth[rows]]))
    first, last = np.searchsorted(WEDNESDAYS, np.array([trial.first, trial.last], WEDNESDAYS.dtype))
    origins, ward = np.arange(first, last + 1), WARDS[trial.target]
    return score_forecasts(weeks, origins, fit_occupancy(pool, origins, ward), ward)


def _weeks(library: Library, records: Records, target: str, regions: tuple[str, ...]) -> Weeks:
    counts = library.cases()
    cases = trailing_sum(np.array([counts.total([name]) for name in regions]), 7)
    patients = np.full((len(regions), len(WEDNESDAYS)), np.nan)
    curves = np.array([records.curve(target, [name]) for name in regions])
    patients[:, np.isin(WEDNESDAYS, records.dates)] = curves[:, np.isin(records.dates, WEDNESDAYS)]
    return Weeks.from_counts(patients, cases[:, np.isin(counts.dates, WEDNESDAYS)])


def _forecast_growth(library: Library) -> Floats:
    """The change in log cases that the case forecast expected over the week after each."""
    counts = library.cases()
    cases = np.array([counts.total([name]) for name in PREFECTURES])
    return expected_case_growth(to_weeks(cases[:, counts.dates <= WEDNESDAYS[-1]]))


def _three(values: Floats | tuple[float, ...]) -> str:
    return "/".join(f"{value:.3f}" for value in values)


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        library = Library(settings)
        print("At 7/14/21 days, relative to no change. Target for 95% coverage: 0.90 to 0.98.")
        for trial in TRIALS:
            print(f"{trial.name} (target MAE {_three(trial.limits) if trial.limits else 'none'})")
            for used in False, True:
                record = backtest(library, trial, with_case_forecast=used)
                print(
                    f"  {'with' if used else 'without':7} the case forecast: "
                    f"MAE {_three(record.relative_error)}, WIS {_three(record.relative_wis)}, "
                    f"coverage {_three(record.coverage)}"
                    + (" (the default)" if used == (trial.target == "severe") else "")
                )


if __name__ == "__main__":
    main()
