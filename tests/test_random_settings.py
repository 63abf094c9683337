"""Several controls moved at once, on the sample and on the official files."""

import json
import os
import random
import re
from datetime import timedelta

import pytest

from mitooshi.analyses.core import Choice, Day, Integer, Number, Switch
from mitooshi.analyses.core.links import link
from mitooshi.analyses.registry import ANALYSES

from tests.entry_points import by_id, text_of

ROUNDS = int(os.environ.get("SWEEP_ROUNDS", "3"))
QUICK = [analysis for analysis in ANALYSES.values() if not analysis.background]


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


def accepted(site, analysis, values):
    """The link that is left when each value that is refused by name has been taken out in turn."""
    while (response := site.get(address := link(analysis.id, **values))).status_code != 200:
        assert response.status_code == 400, address
        specs, blamed = analysis.parameters.specs(), response.json["parameter"]
        # A half-filled form is blamed on an empty box, and a region's lack of data on the data.
        related = [name for name in values if specs[name].place == specs[blamed].place]
        del values[blamed if blamed in values else (related or list(values))[0]]
    return address, response


@pytest.mark.parametrize("data", ["bare", "official"])
@pytest.mark.parametrize("analysis", QUICK, ids=lambda analysis: analysis.id)
def test_any_mix_of_settings_gives_sound_numbers(analysis, data, request):
    site, chance = request.getfixturevalue(data), random.Random(f"{analysis.id} {data}")
    domains, specs = site.runner.prepare(analysis, {}).domains, analysis.parameters.specs()
    drawn = used = 0
    for round_ in range(ROUNDS):
        values = {
            name: value
            for name, spec in specs.items()
            if chance.random() < (0.8 if name in domains else 0.3)
            and (value := draw(spec, domains.get(name), chance)) is not None
        }
        drawn += len(values)
        address, response = accepted(site, analysis, values)
        used += len(values)
        assert response.json["answer"], address
        page, _ = site.page(address, ("en", "ja")[round_ % 2])
        json.dumps(page, allow_nan=False)
        shown = text_of([by_id(page, name) for name in ("answer", "key-figures", "warnings")])
        assert not re.search(r"\b(nan|inf)\b|None[^ ]|[{}]", shown), (address, shown)
        for name, rows in response.json["tables"].items():
            for row in rows:
                if None not in (row.get("lower"), row.get("upper")):
                    assert row["lower"] <= row["upper"], (address, name, row)
                counts = (row.get(key) or 0 for key in ("severe", "hospitalised", "cases_per_day"))
                assert min(counts) >= 0, (address, name, row)
    assert used >= drawn / 3, "Most settings were refused, so little was tested"
