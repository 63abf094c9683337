"""All the data that a server or a command can see."""

import hashlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from datasets.cases import CaseCounts
from datasets.regions import SAMPLE_REGIONS, canonical_region
from datasets.sources import Origin, Source
from errors import MissingDataError
from locales import message
from settings import Settings


class Library:
    def __init__(self, settings: Settings, files: Sequence[Path] = ()) -> None:
        folders = [folder for folder in (settings.data, settings.home / "downloads") if folder]
        self._files = tuple(files)
        self._public = [folder / "newly_confirmed_cases_daily.csv" for folder in folders]

    def cases(
        self,
        dataset: Sequence[str] = (),
        series: str | None = None,
        dated_by: Literal["report", "onset"] = "report",
    ) -> CaseCounts:
        if tuple(dataset) == ("sample",):
            return _sample()
        if tuple(dataset) in ((), ("public",)) and dated_by == "report":
            for path in self._paths() if series in (None, "covid-19-daily") else ():
                origin: Origin = "upload" if path in self._files else "public"
                return _read(path, path.stat().st_mtime_ns, origin)
            if not dataset and series is None:
                return _sample()
        raise MissingDataError(message("data.missing.cases"), "dataset")

    def fingerprint(self, dataset: Sequence[str] = ()) -> str:
        stamps = [(path, path.stat().st_mtime_ns) for path in self._paths()]
        return hashlib.sha256(repr((tuple(dataset), stamps)).encode()).hexdigest()[:16]

    def _paths(self) -> list[Path]:
        return [path for path in (*self._files, *self._public) if path.is_file()]


@cache
def _read(path: Path, stamp: int, origin: Origin) -> CaseCounts:
    frame = pd.read_csv(path, index_col=0, parse_dates=True).asfreq("D")
    dates = frame.index.to_numpy().astype("datetime64[D]")
    regions = tuple(canonical_region(name) or name for name in frame.columns)
    source = Source(path.name, "", "local", hashlib.sha256(path.read_bytes()).hexdigest())
    counts, last = frame.to_numpy(float).T, dates[-1].item()
    return CaseCounts(
        dates, regions, counts, 1, "covid-19-daily", "report", last, origin, (source,), ()
    )


@cache
def _sample() -> CaseCounts:
    days = np.arange(365)
    expected = np.outer([400, 150, 60, 25, 8, 2], np.exp(1.5 * np.sin(days / 20)))
    counts = np.random.default_rng(1).poisson(expected).astype(float)
    dates = np.datetime64("2021-01-01") + days
    source = Source("sample", "", "simulated", "")
    return CaseCounts(
        dates, SAMPLE_REGIONS, counts, 1, "sample", "report", dates[-1].item(), "sample",
        (source,), (),
    )  # fmt: skip
