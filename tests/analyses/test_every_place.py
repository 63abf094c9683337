"""Every analysis of data, over the prefectures and a spread of dates.

CI runs a sample, with the places and days that once failed. `make places` runs them all.
"""

import re
from datetime import date
from itertools import product

import numpy as np
import pytest

from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.errors import InputError
from mitooshi.locales import LANGUAGES, translate
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints
from tests.support import reference_file

# A small wave, Alpha, Delta, the lull after it, and Omicron. None is the default day.
_WAVES = (None, "2020-08-12", "2021-02-01", "2021-04-28", "2021-08-20", "2021-11-10", "2022-02-09")
_BEFORE_OMICRON = (None, "2021-02-01", "2021-06-29", "2021-08-30")
_WEEKS = (None, "2023-05-07", "2024-01-07", "2024-10-13", "2025-04-13", "2025-08-17")
_WEEKLY = ("this-week", "districts", "seasons", "ages", "bulletin", "notifiable")
DAYS = {
    **dict.fromkeys(("rt", "week-ratio", "forecast", "beds", "bed-forecast", "severity"), _WAVES),
    **dict.fromkeys(("drivers", "mobility", "omicron", "vaccine-pass"), _BEFORE_OMICRON),
    "immunity": (None, "2021-06-29"),
    **dict.fromkeys(_WEEKLY, _WEEKS),
    "outbreak": _WAVES,
    "plan": _WAVES[1:],  # With no day it is a scenario, and reads no cases.
    "backtest": (None, "2021-08-20"),
    "counts": (None,),
}
WHOLE_COUNTRY = {
    "regions": _WAVES,
    "variants": (None, "2021-05-16", "2021-06-29", "2021-08-30"),
    "alerts": _WEEKS,
    "vaccine-effectiveness": (None,),
}
_OF_COVID = {*DAYS, "regions", "variants"} - {*_WEEKLY, "counts"}
ONCE_WRONG = [
    ("drivers", "Tokyo", "2021-06-29"),
    ("severity", "Okinawa", None),
    ("bed-forecast", "Okinawa", None),
    ("bed-forecast", "Tottori", None),
    ("bed-forecast", "Tokyo", "2020-08-12"),
    ("forecast", "Aomori", "2021-11-10"),
    ("omicron", "Tottori", None),
    ("vaccine-pass", "Akita", None),
    ("vaccine-pass", "Osaka", "2021-02-01"),
]

_JAPAN = 126_200_000
_PEOPLE = re.compile(
    r"(peak_|final_|total_|daily_|highest_|fitted_|observed_)?"
    r"(cases|severe|hospitalised|patients|deaths|admissions|infections)(_national|_per_day|_median)?"
)
_SHARE = re.compile(r"(.*_)?(share|chance|coverage)(_full|_half_full)?|(mean_)?(severe|death)_rate")
_NOT_NEGATIVE = re.compile(r"(.*_)?(rt|ratio|rate|median)")
_NUMBER = r"([\d,.]*\d)(%?)"
_INTERVAL = re.compile(rf"95% (?:interval|range) {_NUMBER} to {_NUMBER}")
_CENTRE = re.compile(rf"about {_NUMBER}")


def impossible_numbers(result):
    """Reported counts may be negative corrections, so only what is modelled is held to zero."""
    summary = {name: np.array([value]) for name, value in result.summary.items()}
    people = result.summary.get("population") or _JAPAN
    for table, columns in {**result.tables, "summary": summary}.items():
        modelled = table not in ("cases", "later", "ratio", "happened", "what_happened", "ages")
        for name, column in columns.items():
            if column.dtype.kind != "f" or not (values := column[~np.isnan(column)]).size:
                continue
            share = _SHARE.fullmatch(name) or (table, name) == ("rates", "rate")
            most = 1 + 1e-9 if share else people if _PEOPLE.fullmatch(name) else np.inf
            signed = not (share or _PEOPLE.fullmatch(name) or _NOT_NEGATIVE.fullmatch(name))
            signed |= not modelled or name == "growth_rate"
            if not np.isfinite(values).all() and "doubling" not in name:
                yield f"{table}.{name} is infinite"
            elif values.max() > most or (values.min() < 0 and not signed):
                yield f"{table}.{name} runs from {values.min():g} to {values.max():g}"


def useless_interval(answer):
    """Counts that run to over ten times their centre, or a rate or ratio that spans tenfold."""
    for found in _INTERVAL.finditer(answer):
        lower, upper = (float(found[at].replace(",", "")) for at in (1, 3))
        if "range" in found[0]:
            centre = _CENTRE.search(answer)
            lower = max(float(centre[1].replace(",", "")) if centre else lower, 1) + 0.5
        if upper > 11 * lower:
            yield f"states {found[0]}"


def faults(site, analysis, region, day):
    given = {name: value for name, value in (("region", region), ("as_of", day)) if value}
    try:
        result = site.runner.run(site.runner.prepare(ANALYSES[analysis], given))
    except InputError as error:
        # A chosen day may lie outside what a place's files cover, and the refusal must say so.
        if day is None or error.parameter != "as_of":
            yield f"refused: {error}"
        return
    yield from impossible_numbers(result)
    yield from useless_interval(result.answer.text("en"))
    for language in LANGUAGES:
        answer = result.answer.text(language)
        if region and translate(language, f"region.{region}") not in answer:
            yield f"names no place: {answer}"
        if analysis in _OF_COVID and translate(language, "subject.covid") not in answer:
            yield f"names no disease: {answer}"
        if not re.search(r"20\d\d", answer) or re.search(r"\bnan\b|–(?!\d)|[{}]", answer):
            yield f"lacks a date or a number: {answer}"


def all_faults(site, runs):
    return [(*run, fault) for run in runs for fault in faults(site, *run)]


@pytest.fixture
def site(analysis, official, tmp_path):
    """The notifiable tables are not among the official files."""
    if analysis != "notifiable":
        return official
    (folder := tmp_path / "data").mkdir()
    for path in reference_file("idwr-history/zensu").glob("202[2-6]*"):
        (folder / path.name).symlink_to(path)
    return EntryPoints(Settings(tmp_path / "home", folder))


def test_every_analysis_of_data_is_swept():
    assert {*DAYS, *WHOLE_COUNTRY} == {name for name, it in ANALYSES.items() if it.reads}


@pytest.mark.parametrize("analysis", [*DAYS, *WHOLE_COUNTRY])
def test_a_sample_of_places_and_days(site, analysis):
    if analysis in WHOLE_COUNTRY:
        runs = [(analysis, None, day) for day in WHOLE_COUNTRY[analysis][:2]]
    else:
        rng = np.random.default_rng(list(DAYS).index(analysis))
        places = rng.choice(PREFECTURES, 2, replace=False).tolist()
        runs = [(analysis, places[0], DAYS[analysis][0])]
        runs += [(analysis, places[1], day) for day in rng.permutation(DAYS[analysis][1:])[:1]]
    assert all_faults(site, runs + [run for run in ONCE_WRONG if run[0] == analysis]) == []


@pytest.mark.sweep
@pytest.mark.parametrize("analysis", [*DAYS, *WHOLE_COUNTRY])
def test_every_place_and_day(site, analysis):
    places = [None] if analysis in WHOLE_COUNTRY else PREFECTURES
    runs = product([analysis], places, (DAYS | WHOLE_COUNTRY)[analysis])
    found = all_faults(site, runs)
    assert not found, "\n".join(map(str, found))


def test_the_checks_catch_what_was_once_wrong():
    class Wrong:
        def __init__(self):
            self.summary = {"peak_hospitalised": 2.18e13, "population": 553_407.0, "end": date.min}
            self.tables = {"fit": {"severe_rate": np.array([0.01, -0.02])}}

    assert len(list(impossible_numbers(Wrong()))) == 2
    assert list(useless_interval("0.65 people (95% interval 0.01 to 148.41)"))
    assert list(useless_interval("about 0 patients (95% range 0 to 241)"))
    assert not list(useless_interval("about 30 patients (95% range 7 to 116)"))
