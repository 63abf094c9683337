"""The parameters of `vaccine-effectiveness`, and finding the study that they name."""

from datetime import date
from typing import Annotated

import numpy as np

from mitooshi.analyses.core import Choice, Day, Domain, Integer, Name, Number, Parameters, Resolved
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.inputs import DataUsed, Snapshot
from mitooshi.analyses.shared.age_labels import age_label
from mitooshi.analyses.shared.selection import DatasetIds
from mitooshi.analyses.vaccination import published, simulated_study
from mitooshi.analyses.vaccination.study import Study, recorded_strata, recorded_study
from mitooshi.datasets.records import Records, refuse_real_regions
from mitooshi.datasets.regions import canonical_region, default_region, region_label
from mitooshi.datasets.sample.daily import TRUE_EFFECTIVENESS
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.datasets.table import ALL, Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message, texts
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccination.status import group_shares

CALCULATOR = "calculator"
OVERALL = "overall"
"""One effectiveness for all the strata together, each compared only within itself."""

_SIMULATED = {"series": (SAMPLE,)}
_TYPED = {"series": (CALCULATOR,)}
# Only counts over time have a `stratum` filled in, and only those from files a `region`.
_DATED, _FROM_FILES = {"stratum": ("*",)}, {"region": ("*",)}
_KNOWN_STATUS = ("unvaccinated_cases", "one_dose_cases", "two_dose_cases")
_COUNT = Number(0, 1e9, source="mhlw_status", only_when=_TYPED)
_COVERAGE = Number(0, 1, step=0.001, source="mhlw_status", only_when=_TYPED)


class EffectivenessParameters(Parameters):
    dataset: DatasetIds = None
    series: Annotated[str | None, Name(rebuilds=True, source="data")] = None
    region: Annotated[str | None, Name(rebuilds=True, source="data", belongs_to=("series",))] = None
    true_ve: Annotated[float, Number(0, 1, step=0.01, symbol="ε₂", only_when=_SIMULATED)] = (
        TRUE_EFFECTIVENESS[2]
    )
    true_ve_one_dose: Annotated[
        float, Number(0, 1, step=0.01, symbol="ε₁", only_when=_SIMULATED)
    ] = TRUE_EFFECTIVENESS[1]
    sample_cases: Annotated[int, Integer(100, 200_000, step=100, only_when=_SIMULATED)] = 50_000
    unvaccinated_cases: Annotated[float, _COUNT] = 47_132.0
    one_dose_cases: Annotated[float, _COUNT] = 2_956.0
    two_dose_cases: Annotated[float, _COUNT] = 1_768.0
    unknown_cases: Annotated[float, _COUNT] = 5_437.0
    one_dose_coverage: Annotated[float, _COVERAGE] = 0.432
    two_dose_coverage: Annotated[float, _COVERAGE] = 0.314
    start: Annotated[date | None, Day(source="data", only_when=_DATED)] = None
    end: Annotated[date | None, Day(source="data", only_when=_DATED)] = None
    method: Annotated[str, Choice(("conditional", "poisson"))] = "conditional"
    unknown: Annotated[str, Choice(("left_out", "shared_out", "unvaccinated"))] = "left_out"
    stratum: Annotated[str | None, Name(place="charts", source="data", belongs_to=("region",))] = (
        None
    )
    window: Annotated[
        int, Integer(7, 91, step=7, unit="days", place="advanced", only_when=_DATED)
    ] = 28
    coverage_lag: Annotated[
        int,
        Integer(0, 42, step=1, unit="days", marks=(14,), place="advanced", only_when=_FROM_FILES),
    ] = 0
    random_seed: Annotated[int, Integer(0, 999_999, place="advanced", only_when=_SIMULATED)] = 2021

    def check(self) -> None:
        if self.start and self.end and self.start > self.end:
            cause = message("vaccine-effectiveness.error.order", start=self.start, end=self.end)
            raise InputError(cause, "start")
        if self.two_dose_coverage > self.one_dose_coverage:
            cause = message("vaccine-effectiveness.error.second_above_first")
            second = "two_dose_coverage" in self.model_fields_set
            raise InputError(cause, "two_dose_coverage" if second else "one_dose_coverage")
        for name, kind in self.specs().items():
            if kind is _COUNT and 0 < getattr(self, name) < 1:
                cause = message("vaccine-effectiveness.error.part_of_a_case", name=name)
                raise InputError(cause, name)

    def names_of(self, series: str) -> list[str]:
        """The parameters that belong to the sample, or to the calculator."""
        kinds = self.specs().items()
        return [name for name, kind in kinds if kind.only_when == {"series": (series,)}]

    @property
    def has_own_counts(self) -> bool:
        usual = self.defaults()
        return any(getattr(self, name) != usual[name] for name in _KNOWN_STATUS)

    def left_as_japans(self) -> list[Message]:
        """The labels of the calculator's figures that were left standing beside a user's own."""
        usual, mixed = self.defaults(), self.series == CALCULATOR and self.has_own_counts
        return [
            message(f"vaccine-effectiveness.parameter.{name}.label")
            for name in self.names_of(CALCULATOR)
            if mixed and getattr(self, name) == usual[name]
        ]

    @property
    def is_simulated(self) -> bool:
        return self.dataset == (SAMPLE,) and self.series == SAMPLE

    @property
    def outcome(self) -> str:
        """Some of the CDC's series count deaths."""
        return "deaths" if str(self.series).endswith("-deaths") else "cases"


P = EffectivenessParameters


def find_study(p: P, data: Snapshot) -> Study:
    """For parameters that `resolve` has filled in."""
    if p.series == CALCULATOR:
        return _typed_study(p)
    if p.is_simulated:
        truth = np.array([p.true_ve_one_dose, p.true_ve])
        study = simulated_study.simulated_study(truth, p.sample_cases, p.random_seed)
    else:
        records = _records(p, data)
        study = recorded_study(records, _regions(p, records), p.coverage_lag)
    return study.between(p.start or date.min, p.end or date.max)


def resolve(p: P, data: Snapshot) -> Resolved[P]:
    first = (
        None if p.series == CALCULATOR else data.select(place=()).require("unvaccinated_cases")[0]
    )
    offered = _series_on_offer(p, data)
    series = p.series or _implied_series(p, first)
    domains = {"series": Domain(series, offered), "region": Domain(None), "stratum": Domain(None)}
    if series == CALCULATOR:
        return _calculator(p, domains)
    if series == SAMPLE and offered.get(SAMPLE) == _label("series", SAMPLE):
        refuse_real_regions((p.region or "").split(","), "sample")
        p = p.replace(dataset=(SAMPLE,), series=SAMPLE, region=None)
        return _within(p, domains, simulated_study.DATES, published.STRATA)
    p = p.replace(series=series, dataset=p.dataset or _pinned(first))
    records = _records(p, data)
    usual = default_region(records.regions)
    domains["region"] = Domain(usual, {name: region_label(name) for name in records.regions})
    asked = p.region or usual
    region = asked if asked in records.regions else canonical_region(asked) or asked
    p = p.replace(series=records.series, region=region)
    strata = tuple(recorded_strata(records, _regions(p, records)))
    return _within(p, domains, _days_with_cases(records), strata)


def _calculator(p: P, domains: dict[str, Domain]) -> Resolved[P]:
    """Japan's cases of unknown status go with Japan's other counts, and with nobody else's."""
    unknown = 0.0 if p.has_own_counts else p.defaults()["unknown_cases"]
    if "unknown_cases" not in p.model_fields_set:
        p = p.replace(unknown_cases=unknown)
    p = p.replace(series=CALCULATOR, region=None, stratum=None)
    return p, domains | {"unknown_cases": Domain(unknown)}


def stratum_label(name: str) -> Message | str:
    if name in published.STRATA:
        sex, age = name.split()
        return message(f"vaccine-effectiveness.stratum.{sex}", age=age_label(age))
    return _label("stratum", name) if name in (ALL, OVERALL) else age_label(name)


def place_label(region: str) -> Message | str:
    return _label("series", "cdc") if region == "United States" else region_label(region)


def _label(group: str, name: str) -> Message | str:
    key = f"vaccine-effectiveness.{group}.{name}"
    return message(key) if key in texts("en") else name


def _implied_series(p: P, first: Records | None) -> str:
    """A count or a true value in the link says which is meant, unless files are named."""
    if first is None or p.model_fields_set & set(p.names_of(CALCULATOR)):
        return CALCULATOR
    simulated = p.model_fields_set & set(p.names_of(SAMPLE))
    return SAMPLE if simulated and not p.dataset and first.origin != "upload" else first.series


def _series_on_offer(p: P, data: Snapshot) -> dict[str, Message | str]:
    try:
        found = data.select(place=()).require("unvaccinated_cases")
    except InputError:  # The calculator needs no data.
        found = []
    own = bool(found) and found[0].origin == "upload"
    offered = {records.series: _label("series", records.series) for records in found}
    if own and SAMPLE in offered:  # A user's series that happens to have this name.
        offered[SAMPLE] = SAMPLE
    built_in = (CALCULATOR,) if own else (SAMPLE, CALCULATOR)
    return offered | {name: _label("series", name) for name in built_in}


def _pinned(first: Records | None) -> tuple[str, ...] | None:
    return None if first and first.origin == "upload" else (PUBLIC,)


def _records(p: P, data: Snapshot) -> Records:
    """Files of one series are joined where they can be. A user's others must not be dropped."""
    best, *others = p.select(data).select(place=()).require("unvaccinated_cases", p.series)
    if others and best.origin == "upload":
        names = {"first": best.sources[0].name, "second": others[0].sources[0].name}
        odd = sorted({*best.strata, *best.ages} ^ {*others[0].strata, *others[0].ages})
        if odd:
            cause = message("vaccine-effectiveness.error.strata_differ", strata=odd[:10], **names)
        else:
            cause = message("vaccine-effectiveness.error.not_joined", **names)
        raise InputError(cause, "dataset")
    return best


def _regions(p: P, records: Records) -> tuple[str, ...]:
    region = p.region or default_region(records.regions)
    return (region,) if region in records.regions else tuple(region.split(","))


def _days_with_cases(records: Records) -> Dates:
    """Coverage may start earlier or end later."""
    counted = ~np.isnan(records.table.values[records.table.rows("unvaccinated_cases")]).all(axis=0)
    steps = np.flatnonzero(counted)
    return records.dates[steps[0] : steps[-1] + 1] if steps.size else records.dates


def _within(p: P, domains: dict[str, Domain], dates: Dates, strata: tuple[str, ...]) -> Resolved[P]:
    first, last = dates[0].item(), dates[-1].item()
    start, end = p.start or first, p.end or last
    if not ((dates >= np.datetime64(start)) & (dates <= np.datetime64(end))).any():
        name = "end" if end < first else "start"
        cause = message("vaccine-effectiveness.error.period", first=first, last=last)
        raise InputError(cause, name)
    choices = (OVERALL, *strata) if len(strata) > 1 else (OVERALL,)
    if p.stratum not in (None, OVERALL, *strata):
        values = {"name": clip(str(p.stratum)), "held": choices[:20]}
        raise InputError(message("vaccine-effectiveness.error.stratum", **values), "stratum")
    return p.replace(start=start, end=end, stratum=p.stratum or OVERALL), domains | {
        "start": Domain(first, days=(first, last)),
        "end": Domain(last, days=(first, last)),
        "stratum": Domain(OVERALL, {name: stratum_label(name) for name in choices}),
    }


def _typed_study(p: P) -> Study:
    def cell(*values: float) -> Floats:
        return np.array(values, dtype=np.float64)[:, None, None]

    usual = p.defaults()
    own = any(getattr(p, name) != usual[name] for name in p.names_of(CALCULATOR))
    one, two = cell(p.one_dose_coverage, p.two_dose_coverage)
    return Study(
        strata=(ALL,),
        dates=np.array(["NaT"], dtype="datetime64[D]"),
        step_days=1,
        cases=cell(p.unvaccinated_cases, p.one_dose_cases, p.two_dose_cases),
        unknown=cell(p.unknown_cases)[0],
        shares=group_shares(one, two),
        doses=(1, 2),
        data=DataUsed("upload" if own else "published"),
    )
