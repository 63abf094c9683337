"""Imported cases infect others, and do not count as infected locally."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from mitooshi.models.delays import epiestim_serial_interval_pmf
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.rt.cori import cori_rt
from mitooshi.models.rt.imported import local_rt

from tests.datasets.files import lines, read, same

DAYS = [date(2021, 1, 1) + timedelta(day) for day in range(90)]
TRUE_R = 0.6


def sustained_by_imports():
    pmf, rng = PATHOGENS["ancestral"].serial_interval_pmf, np.random.default_rng(0)
    imported, local = rng.poisson(80, 150), np.zeros(150, dtype=int)
    for day in range(1, 150):
        before = (local + imported)[day - 1 :: -1][: len(pmf) - 1]
        local[day] = rng.poisson(TRUE_R * before @ pmf[1 : len(before) + 1])
    return local[-90:], imported[-90:]


@pytest.mark.parametrize("method", ["renewal", "infectiousness", "cori", "ratio"])
def test_recovers_the_r_of_an_epidemic_that_only_imports_sustain(fresh, method):
    text = lines(("date", "local", "imported"), *zip(DAYS, *sustained_by_imports(), strict=True))
    dataset = fresh.upload(text.encode()).json["id"]
    result = fresh.result(f"rt?dataset={dataset}&method={method}")
    summary = result["summary"]
    assert summary["rt"] == pytest.approx(TRUE_R, abs=0.05)
    assert summary["lower"] < summary["rt"] < summary["upper"] < 1
    assert "apart from imported cases" in result["answer"]


def test_coris_posterior_is_that_of_thompson_et_al():
    local, imported = (part.astype(float) for part in sustained_by_imports())
    everyone = local + imported
    found = local_rt(cori_rt(everyone, 4.8, 2.3), trailing_sum(local, 7), trailing_sum(everyone, 7))
    infectors = np.convolve(everyone, epiestim_serial_interval_pmf(4.8, 2.3, 90))[83:90].sum()
    posterior = stats.gamma(1 + local[-7:].sum(), scale=1 / (0.2 + infectors))
    expected = [posterior.mean(), *posterior.ppf([0.025, 0.975])]
    assert [found.rt[-1], found.lower[-1], found.upper[-1]] == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "date,cases,imported\n2021-06-01,3,1\n2021-06-02,1,0\n",
        "日付,国内感染,輸入例\n2021-06-01,2,1\n2021-06-02,1,0\n",
        "date,origin,cases\n2021-06-01,local,2\n2021-06-01,imported,1\n2021-06-02,local,1\n",
        "id,date,type\n1,2021-06-01,local\n2,2021-06-01,Local\n3,2021-06-01,imported\n4,2021-06-02,\n",
    ],
)
def test_ways_to_say_which_cases_were_imported(text):
    records = read(text)
    same([records.curve(name) for name in ("cases", "local", "imported")], [[3, 1], [2, 1], [1, 0]])
