"""Agreement with R's EpiEstim and surveillance, on the data sets that ship with them."""

import numpy as np
import pytest

from benchmarks.r_programs import EPIESTIM, SURVEILLANCE, r_numbers, run_r
from mitooshi.models.delays import Gamma, discretise
from mitooshi.models.rt.backprojection import back_project
from mitooshi.models.rt.cori import cori_rt

from tests.support import program


@pytest.mark.parametrize(
    ("name", "mean", "sd", "window"),
    [("Flu1918", 2.6, 1.5, 7), ("SARS2003", 8.4, 3.8, 7), ("Smallpox1972", 22.4, 6.1, 14)],
)
def test_cori_equals_epiestim(name, mean, sd, window):
    program("Rscript")
    cases = r_numbers(f'data({name}, package = "EpiEstim")', f"{name}$incidence")
    theirs = run_r(EPIESTIM, cases[None], [mean, sd, window])[0].reshape(3, -1)
    ours = cori_rt(cases, mean, sd, window)
    given = ~np.isnan(ours.rt)
    assert given.sum() >= 10
    assert np.stack([ours.rt, ours.lower, ours.upper])[:, given] == pytest.approx(
        theirs[:, given], abs=1e-6
    )


@pytest.mark.parametrize(
    ("name", "counts", "padding"),
    [
        ("husO104Hosp", "tabulate(as.numeric(husO104Hosp$dHosp - min(husO104Hosp$dHosp)) + 1)", 40),
        ("campyDE", "campyDE$case[1:220]", 0),
    ],
)
def test_back_projection_equals_surveillance(name, counts, padding):
    program("Rscript")
    cases = np.pad(r_numbers(f'data({name}, package = "surveillance")', counts), padding)
    pmf = discretise(Gamma.from_moments(6, 2.5))
    theirs = run_r(SURVEILLANCE, cases[None], [30, *pmf])[0]
    ours = back_project(cases, pmf, smoothing=2, iterations=30, lead_days=0).infections
    # The two treat the right edge differently on purpose.
    inner = slice(None if padding else -70)
    assert ours[inner] == pytest.approx(theirs[inner], rel=1e-3, abs=1e-3)
