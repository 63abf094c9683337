"""Every parameter at its very ends and beyond, through each door. New ones are covered too."""

import json
import math
import random
from datetime import timedelta
from urllib.parse import quote, urlencode

import pytest

from mitooshi.analyses.core import Day, Number, Several
from mitooshi.analyses.core.display import KEYS
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.registry import ANALYSES
from mitooshi.errors import InputError

from tests.safety.calls import call
from tests.safety.sound import IN_FULL, ROUNDS, flaws

NO_NUMBER = [
    *("", " ", "nan", "-NaN", "ＮａＮ", "inf", "-Infinity", "1e999", "9" * 400, "9" * 5000),
    *("true", "null", "[1]", '{"a":1}', "0x10", "1,,2", ",", "2021-02-30", "0000-00-00"),
    *("\0", "1\r\n1", "\x1b[2J", "\u202e1", "\udcff", "😷" * 300, "{0.__class__}", "%s", "../.."),
]
ODD_NUMBERS = ["-1", "-0", "5e-324", "1e-300", "1e308", "-1e308", str(2**63), "0.5", "1_0", "٣"]


def ends(kind, domain=None):
    """What is only just allowed, and what is only just not."""
    if isinstance(kind, Several):
        each = ends(kind.item, domain)
        full = [",".join([end] * (kind.most + more)) for end in each[:2] for more in (0, 1)]
        return [*each, *full, ",".join(each[:2]), ",".join(each[1::-1])]
    if isinstance(kind, Number):
        limits = (float(kind.minimum), float(kind.maximum))
        beside = [math.nextafter(end, way) for end in limits for way in (-math.inf, math.inf)]
        return list(map(repr, (*limits, *beside)))
    if isinstance(kind, Day):
        days = [kind.minimum, kind.maximum, *((domain and domain.days) or ())]
        return [str(day + timedelta(step)) for step in (0, -1, 1) for day in days]
    choices = list(kind.limits().get("choices", domain.choices if domain else ()))
    return list(map(link_text, choices[:1] + choices[-1:]))


def conditions(kind):
    """The other settings without which it would have no effect."""
    wanted = (kind.only_when or {}).items()
    return [(name, values[0]) for name, values in wanted if values[0] not in ("", "*")]


def trials(analysis, domains):
    """For each parameter, the names and values to try, and whether they must be refused."""
    kinds = analysis.parameters.specs()
    for name, kind in kinds.items():
        values = [*ends(kind, domains.get(name)), *ODD_NUMBERS, *NO_NUMBER]
        tried = [
            ([*conditions(kind), (name, value)], isinstance(kind, Number) and value in NO_NUMBER)
            for value in values
        ]
        yield [*tried, ([(name, values[0]), (name, values[1])], values[0] != values[1])]
    for name in (*KEYS, "lang", "table"):
        yield [([(name, value)], False) for value in NO_NUMBER]
    if "solve_for" in kinds:
        yield [(pairs, False) for pairs in explorations(kinds)]


def explorations(kinds):
    """Pins and ranges hold other parameters' values, and a sweep runs around them."""
    for name in kinds["solve_for"].choices:
        low, high, *_ = extremes = ends(kinds[name])
        for value in (*extremes, "nan", "inf", ""):
            yield [("pin1", f"{name}:{value}")]
            yield [("ranges", f"{name}:{value}..{high}"), ("runs", "100")]
        for value in (low, high):
            yield [(name, value), ("tornado", "true")]
        for limit in ends(kinds["limit"]):
            yield [("solve_for", name), ("limit", limit)]


def would_take_long(site, analysis, pairs):
    try:
        return analysis.background and site.runner.prepare(analysis, dict(pairs))
    except InputError:
        return False


def problems(site, analysis, pairs, *, refused, opens):
    query = urlencode(pairs, quote_via=quote, errors="surrogateescape")
    sent = {"page": analysis.id, "search": query, "languages": "ja" if len(query) % 2 else "en"}
    for store in ("update", "location") if opens else ("update",):
        if (status := call(site.http, store, sent).status_code) != 200:
            yield f"status {status} for a page's {store}"
    if would_take_long(site, analysis, pairs) and not IN_FULL:
        return
    response = site.get(f"{analysis.id}?{query}")
    if response.status_code not in ((400,) if refused else (200, 400)):
        yield f"status {response.status_code}"
        return
    if response.status_code == 200:
        yield from flaws(response.json)
    elif not response.json["parameter"] or len(response.json["error"]) > 2000:
        yield f"unhelpful: {response.text[:200]}"
    done = site.command("run", analysis.id, "--format", "json", "--", *map("=".join, pairs))
    if done.exit_code not in ((2,) if refused else (0, 2)):
        yield f"exit status {done.exit_code}"
    elif done.exit_code == 0:
        yield from flaws(json.loads(done.stdout))
    elif not done.stderr.removesuffix("\n").isprintable():
        yield f"not one plain line: {done.stderr[:200]!r}"


@pytest.mark.parametrize("data", ["bare", "official"] if IN_FULL else ["bare"])
@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=list(ANALYSES))
def test_no_value_gives_a_fault_or_an_unsound_number(analysis, data, request):
    site, chance = request.getfixturevalue(data), random.Random(analysis.id)
    found = []
    for tried in trials(analysis, site.runner.prepare(analysis, {}).domains):
        for pairs, refused in tried if IN_FULL else chance.sample(tried, math.ceil(ROUNDS / 2)):
            opens = chance.random() < 0.1  # A whole page costs ten times the rest.
            for problem in problems(site, analysis, pairs, refused=refused, opens=opens):
                found.append(f"{ascii(pairs)[:150]}: {problem}")
    assert not found, "\n".join(found)


def test_the_smallest_coverage_overflows_no_rate_ratio(bare):
    assert not list(flaws(bare.result("vaccine-effectiveness?two_dose_coverage=5e-324")))
