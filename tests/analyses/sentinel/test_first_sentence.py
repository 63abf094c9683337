"""The sentence and tallies of `this-week` must be true with nothing else read."""

from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.locales.numbers import fixed
from mitooshi.models.sentinel.alerts import in_influenza_season, reaches

from tests.entry_points import text_of


def week_of(site, query="", **rates):
    rows = [
        f"{date(2024, 1, 21) + timedelta(weeks=week)},North,{name},{rate and rate * 20},20"
        for name, values in rates.items()
        for week, rate in enumerate(values)
    ]
    upload = site.upload("\n".join(["date,region,disease,cases,sites", *rows]).encode())
    return f"this-week?dataset={upload.json['id']}&{query}"


def test_a_week_with_no_report_has_no_tallies(fresh):
    link = week_of(fresh, "as_of=2024-01-28", influenza=[40, "", 40, 40])
    summary = fresh.result(link)["summary"]
    assert [summary[name] for name in ("warning", "advisory", "watch", "rising")] == [None] * 4
    page = text_of(fresh.page(link)[0])
    assert "no report for week 4" in page
    assert "A forecast says" not in page


def test_advisories_are_named_beside_warnings(fresh):
    answer = fresh.result(week_of(fresh, influenza=[1, 2, 12], herpangina=[1, 2, 7]))["answer"]
    assert answer.endswith(
        "warning level: Herpangina (7.00 per site); "
        "at the advisory level: Influenza (12.00 per site)."
    )


def test_no_alert_is_not_claimed_for_a_disease_with_no_report(fresh):
    link = week_of(fresh, "as_of=2024-02-04", influenza=[40, 40, "", 40], mumps=[1] * 4)
    assert fresh.result(link)["answer"].endswith("; there is no report for Influenza.")


def test_diseases_without_levels_are_not_called_calm(fresh):
    result = fresh.result(week_of(fresh, covid=[30, 30, 30]))
    assert "only diseases with no alert level" in result["answer"]
    assert result["summary"]["warning"] is None


def test_okinawas_rate_is_the_publishers(official):
    assert "19.13 per" in official.result("this-week?region=Okinawa&as_of=2024-10-13")["answer"]


@given(st.integers(0, 50_000), st.sampled_from([8, 24, 40, 56, 120, 200, 417]), st.integers(1, 500))
def test_a_rate_rounds_as_in_decimal_arithmetic(cases, sites, scale):
    published = (Decimal(cases) / sites).quantize(Decimal("0.01"), ROUND_HALF_UP)
    assert fixed(cases / sites * scale / scale) == f"{published:,}"


def test_levels_are_judged_on_the_published_rate():
    for level in (0.1, 1, 2, 3, 5, 6, 8, 10, 12, 20, 30):
        rates = (200 * level - np.array([1, 2])) / 200
        assert reaches(rates, level).tolist() == [True, False]
    assert [in_influenza_season(cases / 200) for cases in (200, 201)] == [False, True]
