"""A sweep is a second derivation of its analysis, and must give what a link would."""

import numpy as np
import pytest

from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Span, Varied
from mitooshi.analyses.exploring.question import allowed, assumptions
from mitooshi.models.beds.matrix import OSAKA_NEXT_GENERATION
from mitooshi.models.vaccination.immunity import relative_eigenvalue, relative_perron_root
from mitooshi.models.variant_sir import solve_variant_sir, step_variant_sir

from tests.analyses.exploring.starts import EXPLORABLE, every_start, run


def test_the_scenario_pages_are_explorable():
    ids = {analysis.id for analysis in EXPLORABLE}
    assert ids == {"variant-sir", "omicron", "beds", "vaccine-pass", "immunity", "outbreak", "plan"}


@every_start
def test_each_run_equals_the_analysis_at_its_values(start, official):
    request, _ = run(official, start)
    p, exploration = request.parameters, request.analysis.exploration
    spans = {n: s for n, s in assumptions(exploration, p).items() if isinstance(s, Span)}
    assert set(spans) <= set(exploration.numbers)
    chance, given = np.random.default_rng(1), {}
    for name, span in spans.items():
        # Half from the plausible range, and half from the whole of what is allowed.
        near, far = (
            chance.uniform(span.low, span.high, 30),
            chance.uniform(*allowed(p, name, span), 30),
        )
        given[name] = np.append(near, far)
    runs = exploration.sweep(p, Context(p.snapshot(official.runner.data)))(Varied(p, given))
    curves, close = runs.curves(), 2e-3 if request.analysis.id == "variant-sir" else 1e-7
    for number in (0, 1, 2, 57, 58, 59):
        _, result = run(official, start, **{name: float(at[number]) for name, at in given.items()})
        for name, values in runs.values.items():
            expected = np.nan if result.summary[name] is None else result.summary[name]
            assert values[number] == pytest.approx(expected, rel=close, nan_ok=True), name
        table = next(iter(result.tables.values()))
        for name, values in curves.items():
            floor = close * np.nan_to_num(table[name]).max()
            assert values[number] == pytest.approx(table[name], rel=close, abs=floor, nan_ok=True)


def test_fixed_steps_agree_with_the_adaptive_solver_over_the_whole_of_every_range():
    chance, runs = np.random.default_rng(2), 150
    settings = {
        **{name: chance.uniform(0, 1, runs) for name in ("mu1", "mu2", "breakthrough")},
        **{name: chance.uniform(0.01, 0.5, runs) for name in ("lambda1", "lambda2")},
        **{name: 0.5 * 10 ** chance.uniform(-9, 0, runs) for name in ("i1", "i2")},
        "a_v": chance.uniform(0, 0.05, runs) * chance.integers(0, 2, runs),
    }
    exact, stepped = (
        solve(**settings, days=730) for solve in (solve_variant_sir, step_variant_sir)
    )
    for name in ("s", "s_v", "i1", "i2", "r"):
        assert abs(getattr(stepped, name) - getattr(exact, name)).max() < 1e-3
    peaks = [(each.i1 + each.i2).max(axis=-1) for each in (stepped, exact)]
    assert peaks[0] == pytest.approx(peaks[1], rel=2e-3)


def test_the_perron_root_is_lapacks_largest_eigenvalue():
    chance = np.random.default_rng(3)
    shares = chance.uniform(0, 1, (2000, 4)) ** 3 * (chance.uniform(0, 1, (2000, 4)) > 0.3)
    expected = relative_eigenvalue(shares, OSAKA_NEXT_GENERATION)
    assert (expected == 0).any()
    assert relative_perron_root(shares, OSAKA_NEXT_GENERATION) == pytest.approx(expected, rel=1e-9)
