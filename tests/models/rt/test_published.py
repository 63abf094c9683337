"""Figures from the Nishiura group's slides, and from others who used their methods."""

import numpy as np
import pandas as pd
import pytest

from mitooshi.models.rt.estimate import Withheld
from mitooshi.models.rt.infectiousness import infectiousness_rt
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.rt.ratio import ratio_rt
from mitooshi.models.rt.reporting import correct_truncation, known_share

from tests.models.counts import ANCESTRAL, ministry_cases, tokyo_onsets
from tests.support import reference_file


def final_onsets(as_of):
    """The final edition up to a day, and how long after that day it ends."""
    onsets = tokyo_onsets("positive_developed.csv")
    return onsets[:as_of].to_numpy(), (onsets.index[-1] - pd.Timestamp(as_of)).days


def june_onsets():
    return tokyo_onsets("through_2021-06-23/tokyo_positive_by_onset.csv", header=0).to_numpy()


@pytest.mark.parametrize("prefecture", ["Tokyo", "Osaka", "Aichi"])
def test_ratio_equals_toyo_keizais_rt(prefecture):
    table = pd.read_csv(reference_file("toyokeizai/as_of_2021-01/prefectures.csv"), na_values="-")
    table = table[table.prefectureNameE == prefecture]
    ours = ratio_rt(table.testedPositive.diff().to_numpy(dtype=float), 5).rt
    gap = (ours - table.effectiveReproductionNumber).dropna().abs()
    assert len(gap) > 220
    assert gap.max() <= 0.005 + 1e-9


@pytest.mark.parametrize(
    ("smoothing", "expected"), [(2, [0.90, 1.10, 0.98, 0.87]), (32, [0.98, 1.06, 0.76, 0.85])]
)
def test_prefectures_in_the_week_to_14_june_2021(smoothing, expected):
    table = ministry_cases().loc[:"2021-06-28", ["Tochigi", "Chiba", "Aichi", "Nagasaki", "Aomori"]]
    found = renewal_rt(table.to_numpy().T, ANCESTRAL, smoothing=smoothing)
    day = table.index.get_loc("2021-06-14")
    assert found.week_mean[:4, day] == pytest.approx(expected, abs=0.03)
    assert found.withheld[4, day] == Withheld.TOO_FEW
    assert found.provisional[day:].tolist() == [False] + [True] * 14


def test_tokyo_from_10_to_16_june_2021_in_an_early_and_the_final_edition():
    onsets, edition_lag = final_onsets("2021-06-23")
    final = infectiousness_rt(onsets, ANCESTRAL, edition_lag=edition_lag)
    early = infectiousness_rt(june_onsets(), ANCESTRAL)
    uncorrected = infectiousness_rt(june_onsets(), ANCESTRAL, edition_lag=365)
    assert final.rt[-14:-7] == pytest.approx(1.19, abs=0.01)
    assert early.rt[-8] == pytest.approx(1.20, abs=0.005)
    assert early.lower[-8] < 1.16 < early.upper[-8]
    assert uncorrected.rt[-8] < early.rt[-8] - 0.1
    assert final.onsets[-1] == pytest.approx(381, rel=0.1)


def test_the_published_1_07_of_august_2021_is_not_reproduced():
    onsets, edition_lag = final_onsets("2021-08-30")
    found = infectiousness_rt(onsets, ANCESTRAL, window=6, edition_lag=edition_lag)
    assert found.rt[-18:-12] == pytest.approx(0.84, abs=0.01)
    assert found.upper[-13] < 1.07


def test_nor_does_the_edition_of_that_day_give_it():
    editions = pd.read_csv(
        reference_file("tokyo/derived/onset_vintages.csv"), parse_dates=[0, 1, 2]
    )
    edition = editions[editions.vintage_last_date == "2021-08-30"]
    onsets = tokyo_onsets("positive_developed.csv")[:"2021-08-30"].copy()
    onsets.loc[edition.onset_date] = edition.cases.to_numpy()
    found = infectiousness_rt(onsets.to_numpy(), ANCESTRAL, window=6)
    assert found.rt[-18:-12] == pytest.approx(0.86, abs=0.005)


def test_the_renewal_method_reads_both_editions_alike():
    onsets, edition_lag = final_onsets("2021-06-23")
    final = renewal_rt(onsets, ANCESTRAL, by_onset=True, edition_lag=edition_lag)
    early = renewal_rt(june_onsets(), ANCESTRAL, by_onset=True)
    assert early.rt[-15] == pytest.approx(final.rt[-15], abs=0.05)
    last = np.flatnonzero(early.withheld == Withheld.NO)[-1]
    assert early.provisional[last]
    assert early.lower[last] < final.rt[last] < early.upper[last]


def test_the_share_known_matches_tokyos_editions():
    seen = [0.06, 0.22, 0.44, 0.62, 0.74, 0.82, 0.87, 0.91, 0.94, 0.95]
    assert known_share(10, ANCESTRAL.onset_to_report, 0)[::-1] == pytest.approx(seen, abs=0.05)


def test_a_complete_edition_is_not_corrected_again():
    onsets, edition_lag = final_onsets("2021-06-23")
    delay = ANCESTRAL.onset_to_report
    np.testing.assert_allclose(correct_truncation(onsets, delay, edition_lag), onsets)
    assert correct_truncation(june_onsets(), delay, 0)[-1] == pytest.approx(381, rel=0.1)


@pytest.mark.parametrize(("year", "largest_fall"), [(2020, 0.25), (2021, 0.05), (2022, 0.25)])
def test_the_last_estimate_from_each_of_tokyos_editions(year, largest_fall):
    """The reporting delay fits 2021. In other years Rt errs low, within its interval."""
    final = tokyo_onsets("positive_developed.csv")
    table = pd.read_csv(reference_file("tokyo/derived/onset_vintages.csv"), parse_dates=[0, 1, 2])
    settled = renewal_rt(final.to_numpy(), ANCESTRAL, by_onset=True).rt
    errors, covered = [], []
    editions = table[table.vintage_last_date.between(f"{year}-01-01", f"{year}-12-31")]
    for last_date, edition in list(editions.groupby("vintage_last_date"))[:-30:3]:
        onsets = final[:last_date].copy()
        onsets.loc[edition.onset_date] = edition.cases.to_numpy()
        found = renewal_rt(onsets.to_numpy(), ANCESTRAL, by_onset=True)
        day = np.flatnonzero(found.withheld == Withheld.NO)[-1]
        errors.append(found.rt[day] - settled[day])
        covered.append(found.lower[day] < settled[day] < found.upper[day])
    assert -largest_fall < np.median(errors) < 0.05
    assert np.mean(covered) > 0.85
