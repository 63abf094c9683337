"""A user's files, made from the sample or by hand."""

import numpy as np
import pandas as pd

from mitooshi.datasets.sources import SAMPLE

HINDSIGHT = {"later", "later_rt"}


def upload(site, *frames):
    """The value of `dataset` for these tables."""
    add = site.runner.library.store.add
    return ",".join(add(frame.to_csv(index=False).encode(), "own.csv").id for frame in frames)


def series(cases, step_days=1, dated_by="date", last="2022-06-26"):
    dates = pd.date_range(end=last, periods=len(cases), freq=f"{step_days}D")
    return pd.DataFrame({dated_by: dates, "cases": pd.array(np.round(cases), dtype="Int64")})


def sample_files(site, regions=("Amberport", "Birchvale", "Cedarhill")):
    """Cases by age, screening, drivers and doses, as tidy tables."""
    library, pinned = site.runner.library, (SAMPLE,)

    def tidy(records, columns, ages=("all",), **fixed):
        return pd.concat(
            pd.DataFrame(
                {"date": records.dates, "region": region, **fixed}
                | ({} if age == "all" else {"age": age})
                | {
                    name: records.curve(measure, [region], **({} if age == "all" else {"age": age}))
                    for name, measure in columns.items()
                }
            ).dropna()
            for region in regions
            for age in ages
        )

    cases, doses = library.cases_by_age(pinned), library.find(["dose_1"], pinned)[0]
    return [
        tidy(cases, {"cases": "cases"}, cases.ages),
        tidy(library.find(["positive"], pinned)[0], {"tested": "tested", "positive": "positive"}),
        tidy(
            library.find(["mobility"], pinned)[0],
            {"mobility": "mobility", "temperature": "temperature"},
        ),
        pd.concat(tidy(doses, {"count": f"dose_{n}"}, doses.ages, dose=n) for n in (1, 2)),
    ]


def deleted_after(frame, day):
    return frame[pd.to_datetime(frame.iloc[:, 0]) <= day]


def altered_after(frame, day):
    frame, later = frame.copy(), pd.to_datetime(frame.iloc[:, 0]) > day
    numbers = frame.select_dtypes("number").columns.difference(["dose"])
    frame.loc[later, numbers] = frame.loc[later, numbers] // 2 + 7
    return frame


def estimates(result):
    """All of a result but what is marked as hindsight, and the ids of its files."""
    tables = {name: rows for name, rows in result["tables"].items() if name not in HINDSIGHT}
    summary = {key: value for key, value in result["summary"].items() if key != "track_record"}
    return result["answer"], summary, tables


def curve(result, name="rt", table="rt"):
    rows = pd.DataFrame(result["tables"][table])
    return rows.set_index(pd.to_datetime(rows["date"]))[name].astype(float)
