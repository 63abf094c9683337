"""Several controls moved at once, on the sample and on the official files."""

import json
import os
import random
import re
from datetime import timedelta

import pytest

from analyses.core import Choice, Day, Integer, Number, Switch
from analyses.core.links import link
from analyses.registry import ANALYSES

from tests.doors import by_id, text_of

ROUNDS = int(os.environ.get("SWEEP_ROUNDS", "3"))
QUICK = [analysis for analysis in ANALYSES.values() if not analysis.slow]


def draw(kind, domain, chance):
    if domain and domain.days:
        first, last = domain.days
        span = (last - first).days
        return first + timedelta(chance.choice([0, min(9, span), span, chance.randint(0, span)]))
    if domain and domain.choices:
        return chance.choice(list(domain.choices))
    if isinstance(kind, Choice | Switch):
        return chance.choice(kind.limits()["choices"])
    if isinstance(kind, Number):
        value = chance.choice(
            [kind.minimum, kind.maximum, chance.uniform(kind.minimum, kind.maximum)]
        )
        return round(value) if isinstance(kind, Integer) else float(value)
    if isinstance(kind, Day) and kind.maximum.year < 2100:
        return kind.minimum + (kind.maximum - kind.minimum) * chance.random()
    return None


@pytest.mark.parametrize("data", ["bare", "official"])
@pytest.mark.parametrize("analysis", QUICK, ids=lambda analysis: analysis.id)
def test_any_mix_of_settings_gives_sound_numbers_or_a_reason(analysis, data, request):
    doors, chance = request.getfixturevalue(data), random.Random(f"{analysis.id} {data}")
    domains = doors.runner.prepare(analysis, {}).domains
    for round_ in range(ROUNDS):
        values = {
            name: draw(kind, domains.get(name), chance)
            for name, kind in analysis.parameters.kinds().items()
            if chance.random() < (0.8 if name in domains else 0.3)
        }
        address = link(analysis.id, **values)
        response = doors.get(address)
        assert response.status_code in (200, 400), address
        page, _ = doors.page(address, ("en", "ja")[round_ % 2])
        json.dumps(page, allow_nan=False)
        shown = text_of([by_id(page, name) for name in ("answer", "key-figures", "warnings")])
        assert not re.search(r"\b(nan|inf)\b|None[^ ]|[{}]", shown), (address, shown)
        for name, rows in response.json.get("tables", {}).items():
            for row in rows:
                if None not in (row.get("lower"), row.get("upper")):
                    assert row["lower"] <= row["upper"], (address, name, row)
                counts = (row.get(key) or 0 for key in ("severe", "hospitalised", "cases_per_day"))
                assert min(counts) >= 0, (address, name, row)
