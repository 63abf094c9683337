import numpy as np
import pytest

from mitooshi.datasets.library import Library
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.regions import SAMPLE_REGIONS, canonical_region
from mitooshi.datasets.sample import daily as sample
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.settings import Settings

from tests.datasets.files import same


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(Settings(tmp_path_factory.mktemp("empty")))


def test_every_kind_is_there_complete_and_marked(library):
    kinds = [
        *library.find(measures_of("census")),
        *library.find(["dose_1"]),
        library.find(["unvaccinated_cases"])[0],
        library.find(["positive"])[0],
        library.find(["mobility"])[0],
        library.find(["population"])[0],
        library.cases_by_age(),
        *library.find(["deaths"]),
        library.cases(),
        library.cases(dated_by="onset"),
    ]
    for records in kinds:
        assert (records.origin, records.notes) == ("sample", ())
        assert [source.provenance for source in records.sources] == ["simulated"]


def test_regions_are_invented_and_both_large_and_small(library):
    cases = library.cases()
    assert not any(map(canonical_region, cases.regions))
    assert cases.counts.mean(axis=1).max() > 1000 > 30 > cases.counts.mean(axis=1).min()


def test_it_is_the_same_every_time():
    before = sample.sample_readings()
    sample.sample_readings.cache_clear()
    same(sample.sample_readings()[0].table.values, before[0].table.values)


@pytest.mark.parametrize("regions", [SAMPLE_REGIONS[:1], SAMPLE_REGIONS])
def test_the_growth_of_reports_follows_the_true_rt(library, regions):
    weekly = np.convolve(library.cases().total(regions), np.ones(7), "same")
    growth = np.log(weekly[14:] / weekly[:-14]) / 14
    pmf = PATHOGENS["ancestral"].serial_interval_pmf
    rt = 1 / (np.exp(-np.outer(growth, np.arange(len(pmf)))) @ pmf)
    # rt[t] is centred on day t + 7 of report, and reports lag infections by about 10 days.
    error = rt[23:-10] - sample.true_rt(regions)[20 : len(rt) - 13]
    assert np.median(np.abs(error)) < 0.04


def test_the_screening_method_finds_the_true_effectiveness(library):
    status = library.find(["unvaccinated_cases"])[0]
    one, two, none, *vaccinated = (
        np.array([status.curve(measure, stratum=stratum) for stratum in status.strata])
        for measure in (
            "one_dose_coverage",
            "two_dose_coverage",
            "unvaccinated_cases",
            "one_dose_cases",
            "two_dose_cases",
        )
    )
    for dose, cases, share in zip((1, 2), vaccinated, (one - two, two), strict=True):
        estimate = 1 - cases.sum() / (none * share / (1 - one)).sum()
        assert estimate == pytest.approx(sample.TRUE_EFFECTIVENESS[dose], abs=0.015)


def test_parts_stay_within_their_wholes(library):
    (census,), (doses,) = library.find(measures_of("census")), library.find(["dose_1"])
    for region in SAMPLE_REGIONS:
        assert (census.curve("severe", [region]) <= census.curve("hospitalised", [region])).all()
        first, second = (doses.curve(dose, [region]).cumsum() for dose in ("dose_1", "dose_2"))
        assert (second <= first).all()
        assert first[-1] < library.find(["population"])[0].curve("population", [region])
