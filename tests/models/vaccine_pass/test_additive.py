import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.vaccine_pass.additive import autocorrelation, fit_additive, variance_inflation

from tests.support import program

MGCV = """
suppressMessages(library(mgcv))
d <- read.table(file("stdin"), col.names = c("y", "a", "b"))
knots <- lapply(d[-1], function(x) min(x) - 1e-9 + (diff(range(x)) + 2e-9) * (-3:10) / 7)
m <- gam(y ~ s(a, bs = "ps") + s(b, bs = "ps"), data = d, knots = knots, method = "GCV.Cp")
grid <- data.frame(lapply(d[-1], function(x) seq(min(x), max(x), length.out = 60)))
p <- predict(m, grid, type = "terms", se.fit = TRUE)
s <- summary(m)
cat(format(c(coef(m)[1], s$edf, s$r.sq, m$gcv.ubre, p$fit, p$se.fit, fitted(m)), digits = 15))
"""


def simulated(seed, size=200):
    rng = np.random.default_rng(seed)
    first = rng.uniform(0, 1, size)
    second = 0.5 * first + rng.uniform(0, 1, size)
    effects = np.array([np.sin(6 * first), np.cos(5 * second)])
    return np.array([first, second]), effects, 1 + effects.sum(axis=0) + rng.normal(0, 0.3, size)


def assert_equals_mgcv(predictors, response):
    rows = "\n".join(" ".join(map(str, row)) for row in zip(response, *predictors, strict=True))
    command = [program("Rscript"), "-e", MGCV.strip().replace("\n", "; ")]
    printed = subprocess.run(command, input=rows, text=True, capture_output=True, check=True)
    head, effects, errors, fitted = np.split(np.array(printed.stdout.split(), float), [5, 125, 245])
    ours = fit_additive(predictors, response)
    # Our penalties lie on a grid, and mgcv's do not.
    close = 0.02 * response.std()
    assert ours.intercept == pytest.approx(head[0])
    assert [term.edf for term in ours.terms] == pytest.approx(head[1:3], abs=0.25)
    assert ours.adjusted_r2 == pytest.approx(head[3], abs=0.002)
    assert ours.gcv == pytest.approx(head[4], rel=0.001)
    assert ours.fitted == pytest.approx(fitted, abs=2 * close)
    assert np.ravel([term.effect for term in ours.terms]) == pytest.approx(effects, abs=3 * close)
    margins = np.ravel([term.upper - term.effect for term in ours.terms])
    assert margins == pytest.approx(1.96 * errors, rel=0.06)


def test_it_equals_mgcv_on_simulated_data():
    predictors, _, response = simulated(0)
    assert_equals_mgcv(predictors, response)


def test_it_equals_mgcv_on_tokyo(official):
    rows = official.result("mobility")["tables"]["fit"]
    response, *predictors = (
        np.array([row[name] for row in rows]) for name in ("observed", "mobility", "transit")
    )
    assert_equals_mgcv(np.array(predictors), response)


@given(st.integers(0, 10_000))
def test_it_recovers_simulated_effects(seed):
    predictors, effects, response = simulated(seed)
    for term, truth in zip(fit_additive(predictors, response).terms, effects, strict=True):
        assert term.at_data.sum() == pytest.approx(0, abs=1e-8)
        assert np.std(term.at_data - truth) < 0.15


def test_one_predictor_given_twice_still_fits():
    predictors, _, response = simulated(1)
    twice, once = (fit_additive(predictors[rows], response) for rows in ([0, 0], [0]))
    assert twice.adjusted_r2 == pytest.approx(once.adjusted_r2, abs=0.01)
    assert variance_inflation(predictors[0], 2 * predictors[0]) == np.inf


def test_autocorrelation_keeps_days_apart_across_a_gap():
    assert autocorrelation(np.array([1, -1, np.nan, -1, 1]), 2).tolist() == [-0.5, 0.25]
