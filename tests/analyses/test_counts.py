"""`counts`: the data as read."""

from io import BytesIO

import pytest

import mitooshi
from mitooshi.analyses.counts import counts as analysis

from tests.datasets.files import lines
from tests.entry_points import column
from tests.support import reference_file

DAYS = ("2021-06-01", "2021-06-02", "2021-06-03")
# Tokyo has one case a day more than its two wards.
CASES = {"Tokyo": 31, "Shinjuku": 10, "Minato": 20}
ROWS = [
    (day, region, disease, times * cases + (at == 1 and region != "Minato"))
    for at, day in enumerate(DAYS)
    for region, cases in CASES.items()
    for disease, times in (("RSV", 1), ("Measles", 2))
]


@pytest.fixture
def link(fresh):
    added = fresh.upload(lines(("date", "region", "disease", "cases"), *ROWS).encode()).json
    return f"counts?dataset={added['id']}"


def parts(result, **where):
    rows = (row for row in result["tables"]["counts"] if where.items() <= row.items())
    return sum(row["cases"] or 0 for row in rows if not row["is_total"])


def test_everything_is_given_and_the_rows_that_are_not_totals_add_up(fresh, link):
    result = fresh.result(link)
    first = result["tables"]["counts"][0]
    assert list(first) == ["date", "region", "series", "age", "cases", "sites", "rate", "is_total"]
    assert (first["region"], first["is_total"]) == ("Tokyo", True)
    assert (parts(result, series="RSV"), parts(result, series="Measles")) == (94, 187)
    assert column(result, "totals", "cases") == [94, 187]
    assert result["summary"]["total"] is None


def test_a_series_regions_and_a_period_can_be_chosen(fresh, link):
    assert parts(fresh.result(f"{link}&region=Tokyo,Minato")) == 94 + 187
    result = fresh.result(f"{link}&series=RSV&region=Shinjuku&start={DAYS[1]}&end={DAYS[1]}")
    assert column(result, "counts", "cases") == [11]
    assert "Shinjuku: 11 cases were reported from 2 June 2021 to 2 June 2021" in result["answer"]


@pytest.mark.parametrize(
    "given",
    [
        "series=Mumps",
        "region=Paris",
        "start=2022-01-01",
        "end=2020-01-01",
        f"start={DAYS[2]}&end={DAYS[0]}",
    ],
)
def test_what_the_data_lacks_is_refused_by_name(fresh, link, given):
    assert fresh.refusal(f"{link}&{given}")["parameter"] == given.partition("=")[0]


def test_the_first_sentence_admits_missing_values(fresh):
    added = fresh.upload(
        lines(("date", "cases"), *zip(DAYS, (5, "", 7), strict=True)).encode()
    ).json
    result = fresh.result(f"counts?dataset={added['id']}")
    assert column(result, "counts", "cases") == [5, None, 7]
    assert "12 cases" in result["answer"]
    assert "missing (1)" in result["answer"]


def test_data_too_large_for_one_table_opens_on_a_part_and_says_so(fresh, link, monkeypatch):
    monkeypatch.setattr(analysis, "MOST_ROWS", 8)
    result = fresh.result(link)
    assert (result["parameters"]["series"], result["summary"]["start"]) == ("RSV", DAYS[1])
    assert "one series" in result["warnings"][0]
    assert "24 rows" in fresh.refusal(f"{link}&series=all")["error"]


def test_tokyos_exports_take_a_week_as_an_edition_and_give_the_printed_totals(fresh):
    def exports(*weeks):
        kinds = ("sentinel_weekly_health_center", "sentinel_weekly_age", "notifiable_weekly")
        return [
            reference_file(f"tokyo-idsc/{it}_2025_{week}.csv") for week in weeks for it in kinds
        ]

    def form(*weeks):
        return {"file": [(BytesIO(path.read_bytes()), path.name) for path in exports(*weeks)]}

    added = fresh.http.post("/api/v1/datasets", data=form(43, 44)).json
    assert added["totals"]["sentinel_cases"] == 4333 + 9926
    token = {"Authorization": f"Bearer {added['delete_token']}"}
    for week in (45, 46, 47):  # The last was saved before any report came in.
        address = f"/api/v1/datasets/{added['id']}/editions"
        assert fresh.http.post(address, data=form(week), headers=token).json["revised"] == 0
    result = fresh.result(f"counts?dataset={added['id']}&series=influenza")
    assert column(result, "curve", "cases") == [4333, 9926, 12133, 18707]
    (row,) = [
        row
        for row in result["tables"]["counts"]
        if (row["date"], row["region"], row["age"]) == ("2025-11-09", "Tokyo", "10-14")
    ]
    assert (row["cases"], row["sites"]) == (2724, 418)
    whole = fresh.result(f"counts?dataset={added['id']}")["tables"]["counts"]
    frame = mitooshi.read(*exports(43, 44, 45, 46, 47))
    assert (len(frame), frame.cases.sum()) == (len(whole), sum(it["cases"] or 0 for it in whole))
