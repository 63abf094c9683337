"""Nothing after `as_of` changes a result."""

import math

import pytest

AGES = ("0-19", "20-39", "40-59", "60+")
LAST_SEEN = 240  # 29 August 2021, a Sunday.


def files(later):
    def rows(size, lag, more=lambda count: ""):
        def on(day):
            counts = (
                (
                    region,
                    age,
                    round(
                        size
                        * (2 + math.sin((day - lag) / 17 + region))
                        * (later if day > LAST_SEEN else 1)
                    ),
                )
                for region in range(10)
                for age in AGES
            )
            return ";".join(f"Town {region},{age},{n}{more(n)}" for region, age, n in counts)

        return on

    return {
        "region,age,cases": rows(60, 0),
        "region,age,hospitalised,severe,beds": rows(50, 9, lambda n: f",{n // 9},{2 * n}"),
    }


@pytest.mark.parametrize(
    "link", ["beds?matrix=estimated", "bed-forecast?case_forecast=both", "severity?draws=100"]
)
def test_later_counts_changed_or_removed(own, link):
    link += "&as_of=2021-08-29"
    results = [own(link, files(later), days=days) for later, days in ((1, 270), (5, 270), (1, 241))]
    happened = [result["tables"].pop("happened", None) for result in results]
    assert happened[0] is None or happened[0] != happened[1]
    assert not results[0]["summary"].get("stored_coefficients")
    for part in "answer", "summary", "tables":
        assert results[0][part] == results[1][part] == results[2][part]
