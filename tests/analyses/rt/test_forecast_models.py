"""Which forecast a request gets, what its sentence says, and whose record stands beside it."""

import numpy as np
import pandas as pd
import pytest

from mitooshi.analyses.core.links import read_address
from mitooshi.analyses.registry import ANALYSES
from mitooshi.analyses.rt.peak_record import peak_record_of
from mitooshi.analyses.rt.training_panels import training_panels
from mitooshi.errors import MissingDataError

from tests.analyses.rt.files import series, upload
from tests.entry_points import by_id, column, components, text_of

WAVES = 30 + 900 * np.exp(-0.5 * ((np.arange(97) % 40 - 20) / 4.5) ** 2)


def regions(last="2025-06-29", **scales):
    frames = (series(k * WAVES, 7, last=last).assign(region=name) for name, k in scales.items())
    return pd.concat(frames)


@pytest.mark.parametrize(
    ("link", "model"),
    [
        ("forecast", "blend"),
        ("forecast?as_of=2021-10-31", "regression"),
        ("forecast?as_of=2021-10-31&model=blend", "blend"),
        ("backtest?start=2021-10-03&detail=record", "blend"),
        ("backtest?start=2021-10-03&end=2021-10-10&detail=record", "regression"),
        ("this-week", "blend"),
        ("this-week?as_of=2021-10-31", "regression"),
    ],
)
def test_a_date_with_no_model_keeps_the_regression(bare, link, model):
    name, given = read_address(link)
    assert bare.runner.prepare(ANALYSES[name], given).parameters.model == model


def test_a_page_pins_its_model_and_offers_the_newer_one(bare):
    page, facts = bare.page("forecast")
    assert "model=blend" in facts["pinned"]
    assert by_id(page, "body-newer") is None
    offer = by_id(bare.page("forecast?as_of=2021-08-01")[0], "body-newer")
    (address,) = (part["props"]["href"] for part in components(offer) if "href" in part["props"])
    assert {"model=blend", "as_of=2021-08-01"} <= set(address.partition("?")[2].split("&"))


def test_nothing_after_the_day_changes_the_blend(bare):
    whole = regions(North=1, South=2)
    cut = whole[whole.date <= "2025-06-01"]
    made = [
        bare.result(f"forecast?dataset={upload(bare, frame)}&as_of=2025-06-01&model=blend")
        for frame in (whole, cut)
    ]
    for name in ("quantiles", "peak"):
        assert made[0]["tables"][name] == made[1]["tables"][name]


@pytest.mark.parametrize(
    ("name", "calendar"), [("Osaka", "japan"), ("北部", "japan"), ("Ohio", "none")]
)
def test_holidays_follow_the_regions_names(bare, name, calendar):
    link = f"forecast?dataset={upload(bare, regions('2025-12-21', **{name: 1}))}"
    by_calendar = {
        chosen: column(bare.result(f"{link}&calendar={chosen}"), "weeks", "median")
        for chosen in ("auto", "japan", "none")
    }
    assert by_calendar["auto"] == by_calendar[calendar]
    assert by_calendar["japan"][1] < by_calendar["none"][1]


def test_japans_weeks_before_2024_get_the_regressions_and_say_so(bare):
    link = f"forecast?dataset={upload(bare, regions('2023-12-31', Osaka=1))}"
    blend, plain = (bare.result(f"{link}&model={model}") for model in ("blend", "regression"))
    assert blend["tables"]["quantiles"] == plain["tables"]["quantiles"]
    assert "own homework" in str(blend["warnings"])
    assert not plain["summary"]["has_newer_model"]


@pytest.mark.parametrize(
    ("last_week", "words"),
    [
        ([100] * 7, "after 700 in the last week."),
        ([100] * 6 + [5000], "after an estimated 700 in the last week, for which 5,600 were"),
        (
            [100, 100, np.nan, 100, 100, 100, 100],
            "an estimated 700 in the last week, whose reports",
        ),
        ([100] * 2 + [np.nan] * 5, "from about 700 in the week to 19 June 2022"),
    ],
)
def test_a_last_week_that_was_made_up_is_called_an_estimate(bare, last_week, words):
    own, other = (series([100] * 63 + days) for days in (last_week, [100] * 7))
    dataset = upload(bare, pd.concat([own.assign(region="A"), other.assign(region="B")]))
    result = bare.result(f"forecast?dataset={dataset}&region=A")
    assert words in result["answer"]
    assert column(result, "weeks", "last_week_estimated")[0] == (last_week != [100] * 7)


@pytest.mark.parametrize(("region", "name"), [("South", "South"), ("North,South", "North + South")])
def test_the_record_beside_a_forecast_is_the_places_own(bare, region, name):
    frame = regions(North=1, South=0.2)
    frame["cases"] = np.random.default_rng(0).poisson(frame.cases.to_numpy(float))
    link = f"forecast?dataset={upload(bare, frame)}&region={region}"
    own = bare.result(bare.result(link)["summary"]["track_record"])
    assert set(column(own, "past", "region")) == {region.replace(",", "+")}
    assert "South" in own["answer"]
    if job := bare.page(link)[1]["job"]:
        bare.result(job)
    page = bare.page(link)[0]
    sentence = own["answer"].partition(": ")[2]
    assert f"{name}: {sentence}" in text_of(by_id(page, "note-forecast"))
    assert ("All regions" in text_of(by_id(page, "body-record"))) == (region == "South")
    assert f"{name}: in " in text_of(by_id(page, "body-peak"))


def test_the_record_of_the_peak_counts_only_what_was_known():
    past = {
        "origin": np.array(["2024-01-07", "2024-01-14", "2024-01-21"], "datetime64[D]"),
        "peak_passed": np.array([0.9, 0.1, 0.9]),
        "peak_within_four_weeks": np.array([0.1, 0.7, 0.1]),
        "peak_later": np.array([0.0, 0.2, 0.0]),
        "peak_came": np.array(["passed", "later", "passed"], dtype=object),
    }
    record = peak_record_of(past, "2024-04-14")
    assert record.likeliest == pytest.approx((0.8, 0.5))
    bands = pd.DataFrame(record.bands()).set_index(["peak", "chance_from"]).came_true
    assert bands["passed"].to_dict() == {0.0: 0.0, 0.8: 1.0}
    assert peak_record_of(past, "2024-04-06") is None


def test_this_week_and_the_forecast_state_the_same_chances(official):
    given = "region=Tokyo&as_of=2025-10-19&model=blend"
    rows = official.result(f"this-week?{given}")["tables"]["diseases"]
    (row,) = (row for row in rows if row["series"] == "influenza")
    forecast = official.result(f"forecast?series=influenza&{given}")
    assert row["peak_later"] == forecast["summary"]["peak_later"] > row["peak_passed"]
    assert row["warning_chance"] == column(forecast, "alerts", "chance")[-1]
    assert set(column(forecast, "hubverse", "series")) == {"influenza"}


def test_retraining_refuses_a_part_of_the_history(official):
    with pytest.raises(MissingDataError, match="538 of those weeks"):
        training_panels(official.runner.data)
