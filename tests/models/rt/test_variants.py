import numpy as np
import pytest
from scipy import special, stats

from benchmarks.r_programs import r_numbers
from mitooshi.models.renewal import growth_to_r
from mitooshi.models.rt.variant_growth import variant_growth, variant_takeover
from mitooshi.models.rt.variant_rt import variant_rt
from mitooshi.models.rt.variant_share import variant_share

from tests.models.counts import ANCESTRAL, growing, ministry_cases, weekly
from tests.support import program

SERIAL = ANCESTRAL.serial_interval_pmf
# Tokyo's screening for L452R, weeks of 3 May to 14 June 2021.
TESTED = np.array([121.0, 103, 139, 372, 309, 1002, 1516])
POSITIVE = np.array([1.0, 2, 8, 3, 15, 32, 127])
WEEKS = 3.0 + 7 * np.arange(20)


@pytest.mark.parametrize(("tested", "positive"), [(30, 0), (30, 7), (30, 30), (150, 40), (200, 9)])
def test_the_interval_holds_every_count_that_the_sample_does_not_reject(tested, positive):
    counts = np.arange(201)
    sample = stats.hypergeom(200, counts, tested)
    plausible = counts[(sample.cdf(positive) > 0.025) & (sample.sf(positive - 1) > 0.025)]
    found = variant_share(*np.array([[tested], [positive], [200.0]])).cases
    assert (found.lower[0], found.upper[0]) == pytest.approx((plausible[0], plausible[-1]))


def test_without_a_usable_total_the_interval_is_binomial():
    found = variant_share(np.array([50.0, 50, 0]), np.array([9.0, 9, 0]), np.array([np.nan, 20, 9]))
    low, high = stats.binomtest(9, 50).proportion_ci()
    np.testing.assert_allclose(found.share.lower, [low, low, np.nan])
    np.testing.assert_allclose(found.share.upper, [high, high, np.nan])


def test_more_positives_than_tests_are_refused():
    with pytest.raises(ValueError, match="positives"):
        variant_share(*np.array([[5.0], [6], [100]]))


def test_deltas_growth_in_tokyo():
    cases = weekly(ministry_cases().Tokyo["2021-05-03":"2021-06-20"].to_numpy())
    found = variant_growth(WEEKS[:7], TESTED, POSITIVE, cases, SERIAL)
    assert found.rate.value == pytest.approx(0.0405, abs=1e-4)
    assert list(vars(found.poisson_r).values()) == pytest.approx([1.24, 1.11, 1.37], abs=0.01)
    # Clusters make these counts far more variable than Poisson, so growth is not certain.
    assert found.r.lower < 1 < 1.31 < found.r.upper
    assert found.cases_at(WEEKS[:7]).centre @ (TESTED / cases) == pytest.approx(POSITIVE.sum())


def test_the_logistic_fit_equals_rs_quasibinomial_glm():
    program("Rscript")
    x, n = (",".join(map(str, values)) for values in (POSITIVE, TESTED))
    fit = f"x <- c({x}); fit <- glm(cbind(x, c({n}) - x) ~ I(7 * 0:6), quasibinomial)"
    slope, error = r_numbers(fit, "coef(summary(fit))[2, 1:2]")
    rate = variant_takeover(WEEKS[:7], TESTED, POSITIVE, SERIAL).rate
    assert (rate.value, rate.upper) == pytest.approx((slope, slope + 1.96 * error), rel=1e-3)


def test_a_known_takeover_is_recovered_despite_a_ceiling():
    share = np.minimum(special.expit(0.1 * (WEEKS - 60)), 0.94)
    positive = np.random.default_rng(0).binomial(500, share).astype(float)
    found = variant_takeover(WEEKS, np.full(20, 500.0), positive, SERIAL)
    assert found.day_50.lower < 60 < found.day_50.upper < 63
    assert found.day_90.value == pytest.approx(82, abs=2)
    assert found.advantage.value == pytest.approx(growth_to_r(0.1, SERIAL), abs=0.06)
    assert found.share_at(np.array([found.day_50.lower])).upper == pytest.approx(0.5)
    assert not found.used[-1]


def test_a_falling_variant_has_no_takeover_dates():
    found = variant_takeover(WEEKS[:4], np.full(4, 100.0), np.array([95.0, 70, 40, 15]), SERIAL)
    assert found.advantage.upper < 1
    assert found.day_50 is None


@pytest.mark.parametrize("positive", [[0, 0, 0, 0], [0, 0, 0, 50], [1, 2, 1, 2], [20, 30]])
def test_too_little_gives_no_fit(positive):
    positive = np.array(positive, dtype=float)
    days, tested = WEEKS[: len(positive)], np.full(len(positive), 100.0)
    assert variant_takeover(days, tested, positive, SERIAL) is None
    assert variant_growth(days, tested, positive, 10 * tested, SERIAL) is None


@pytest.mark.parametrize("step_days", [1, 7])
def test_the_variant_and_the_rest_get_their_own_rt(step_days):
    variant, rest = growing(0.05, first=20), growing(-0.02, first=3000)
    cases = variant + rest if step_days == 1 else weekly(variant + rest)
    share = weekly(variant) / weekly(variant + rest)
    many, few = (
        variant_rt(cases, WEEKS, np.full(20, n), n * share, 5.33, 2.2, step_days=step_days)
        for n in (20000.0, 100.0)
    )
    day = 80 // step_days
    assert many.variant.rt[day] == pytest.approx(growth_to_r(0.05, SERIAL), abs=0.01)
    assert many.rest.rt[day] == pytest.approx(growth_to_r(-0.02, SERIAL), abs=0.01)
    assert few.variant.upper[day] > many.variant.upper[day] + 0.1
    assert np.isnan(few.variant.rt[28 // step_days])
