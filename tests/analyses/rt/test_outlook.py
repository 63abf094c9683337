"""`forecast`, `backtest`, `variants` and `drivers`."""

import shutil

import numpy as np
import pandas as pd
import pytest

from mitooshi.analyses.rt.backtest import BACKTEST
from mitooshi.analyses.rt.record import record_of
from mitooshi.settings import Settings

from tests.analyses.rt.files import sample_files, series, upload
from tests.entry_points import EntryPoints, by_id, column, text_of
from tests.support import reference_file


@pytest.mark.parametrize("region", ["all", "Japan", "Kanto", "Tottori"])
def test_the_backtest_gives_exactly_the_forecast_of_each_day(official, region):
    past = official.result(f"backtest?region={region}&start=2021-08-01&end=2021-08-08")
    days = ("2021-08-01", "2021-08-08")
    made = [official.result(f"forecast?region={region}&as_of={day}") for day in days]
    assert past["tables"]["quantiles"] == [row for r in made for row in r["tables"]["quantiles"]]
    assert len(made[0]["tables"]["quantiles"]) == 4 * 23 * (48 if region == "all" else 1)


@pytest.mark.parametrize("how", [{"step_days": 7}, {"dated_by": "onset_date"}])
def test_so_it_does_on_weekly_and_onset_counts(bare, how):
    cases = np.random.default_rng(0).poisson(300 + 200 * np.sin(np.arange(120) / 9))
    dataset = upload(bare, series(cases, **how))
    past = bare.result(f"backtest?dataset={dataset}&start=2022-06-26")["tables"]["quantiles"]
    assert past == bare.result(f"forecast?dataset={dataset}")["tables"]["quantiles"]


def test_the_default_forecast_meets_its_targets_over_the_47_prefectures(official):
    given = {"start": "2021-01-03", "end": "2023-04-09", "detail": "record"}
    result = official.runner.run(official.runner.prepare(BACKTEST, given))
    scores = result.tables["scores"]
    assert scores["forecasts"].tolist() == [47 * 119] * 4
    assert (scores["relative_wis"] <= [0.66, 0.72, 0.78, 0.82]).all()
    assert (scores["relative_log_wis"] <= 0.77).all()
    assert ((scores["coverage_95"] >= 0.90) & (scores["coverage_95"] <= 0.97)).all()
    # The words come from the table of past forecasts, and the scores from the model.
    in_words = record_of(result.tables["past"], "2023-05-08", pooled=True, horizon=2)
    assert in_words.relative_wis == pytest.approx(scores["relative_wis"][1])
    assert in_words.coverage_95 == pytest.approx(scores["coverage_95"][1])


def test_a_past_score_is_the_interval_score_of_the_quantiles_and_the_files_counts(official):
    result = official.result("backtest?region=Osaka&start=2021-08-01&end=2021-08-01")
    path = reference_file("official/newly_confirmed_cases_daily.csv")
    observed = (
        pd.read_csv(path, index_col=0, parse_dates=True).Osaka["2021-08-09":"2021-08-15"].sum()
    )
    q = pd.DataFrame(result["tables"]["quantiles"]).query("horizon == 2").value.to_numpy()
    alphas = np.array([0.02, 0.05, *np.arange(1, 10) / 10])
    lower, upper = q[:11], q[:11:-1]
    missed = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    wis = (abs(observed - q[11]) / 2 + (alphas / 2 * (upper - lower) + missed).sum()) / 11.5
    assert result["tables"]["past"][1]["wis"] == pytest.approx(wis)


def test_a_forecast_is_given_for_no_cases_and_exported_for_a_hub(bare):
    result = bare.result(f"forecast?dataset={upload(bare, series(np.zeros(100)))}")
    values = np.reshape(column(result, "quantiles", "value"), (4, 23))
    assert (values[:, 11] < 0.5).all()
    assert (np.diff(values) >= 0).all()
    assert result["tables"]["hubverse"][-1] == {
        "reference_date": "2022-06-26",
        "target": "wk inc case",
        "horizon": 4,
        "target_end_date": "2022-07-24",
        "location": "Total",
        "output_type": "quantile",
        "output_type_id": 0.99,
        "value": values[-1, -1],
    }


def test_the_page_says_so_where_the_record_shows_no_skill(bare):
    # Counts that step once and then stay level reward no forecast of growth.
    dataset = upload(bare, series([100] * 20 + [400] * 20, 7))
    link = f"forecast?dataset={dataset}"
    page, facts = bare.page(link)
    assert "appears here" in text_of(by_id(page, "body-record"))
    assert "larger than assuming no change" in bare.result(facts["job"])["answer"]
    assert "no better than assuming no change" in text_of(by_id(bare.page(link)[0], "body-record"))


@pytest.mark.parametrize(
    "days", ["start=2021-08-02&end=2021-08-03", "start=2021-09-05&end=2021-08-01"]
)
def test_a_backtest_with_no_origin_is_refused(bare, days):
    assert bare.refusal(f"backtest?{days}")["parameter"] == "start"


def test_deltas_growth_in_tokyo_to_20_june_2021(official):
    summary = official.result("variants?as_of=2021-06-20")["summary"]
    assert summary["share"] == pytest.approx(127 / 1516)
    assert summary["growth_rate"] == pytest.approx(0.0405, abs=1e-4)
    poisson = [summary[f"poisson_r{end}"] for end in ("", "_lower", "_upper")]
    assert poisson == pytest.approx([1.24, 1.11, 1.37], abs=0.01)
    assert summary["r_lower"] < 1.11


def test_the_samples_variant_passes_half_on_its_true_day(bare):
    assert bare.result("variants")["summary"]["date_50"] == "2021-07-06"
    assert bare.result("variants?growth_weeks=3")["summary"]["growth_start"] == "2021-06-27"
    quick, slow = (
        bare.result(f"variants?screening_delay={days}")["tables"]["share"][-1] for days in (2, 7)
    )
    assert quick["positive"] < quick["positive_corrected"] < slow["positive_corrected"]
    assert quick["share"] == slow["share"]


def test_screening_alone_gives_the_share_and_says_what_is_lacking(bare):
    screening = sample_files(bare, ["Amberport"])[1].drop(columns="region")
    link = f"variants?dataset={upload(bare, screening)}"
    result = bare.result(link)
    assert result["summary"]["date_50"] == "2021-07-06"
    assert result["summary"]["r"] is None
    assert "no case counts" in str(result["warnings"])
    assert by_id(bare.page(link)[0], "body-share")


def test_weekly_cases_give_the_same_variant_and_drivers_as_daily(bare):
    cases, screening, drivers, _ = sample_files(bare, ["Amberport"])
    daily = cases.groupby("date").cases.sum().to_numpy()
    frames = [
        series(daily, last="2021-10-31"),
        series(daily.reshape(-1, 7).sum(1), 7, last="2021-10-31"),
    ]
    datasets = [upload(bare, f.assign(region="Amberport"), screening, drivers) for f in frames]
    for name, key in (("variants", "r"), ("drivers", "rt")):
        by_day, by_week = (bare.result(f"{name}?dataset={ids}")["summary"][key] for ids in datasets)
        assert by_week == pytest.approx(by_day, rel=0.05)
        assert by_id(bare.page(f"{name}?dataset={datasets[1]}")[0], "body-cases")


def test_drivers_recover_the_samples_effect_of_mobility_and_follow_the_path(bare):
    def summary(path):
        return bare.result(f"drivers?immunity=true&{path}")["summary"]

    assert summary("")["mobility_coefficient"] == pytest.approx(0.02, abs=0.002)
    paths = ("path=rising&mobility_change=-2", "", "path=rising", "path=rising&mobility_change=5")
    assert (np.diff([summary(path)["daily_cases"] for path in paths]) > 0).all()
    assert summary("path=rebound")["rt"] > summary("")["rt"]


def test_what_explains_tokyos_rt_at_the_end_of_august_2021(official):
    models = pd.DataFrame(official.result("drivers?as_of=2021-08-30")["tables"]["models"])
    explained = models.set_index(["form", "delta", "immunity"]).r_squared["multiplicative"]
    found = [explained[False, False], explained[True, False], explained[True, True]]
    assert found == pytest.approx([0.36, 0.49, 0.50], abs=0.025)


@pytest.mark.parametrize("name", ["variants", "drivers"])
def test_real_cases_are_never_mixed_with_simulated_inputs(tmp_path, name):
    shutil.copy(reference_file("official/newly_confirmed_cases_daily.csv"), tmp_path)
    site = EntryPoints(Settings(tmp_path / "home", data=tmp_path))
    data = site.result(name)["data"]
    assert {source["provenance"] for source in data["sources"]} == {"simulated", "method"}
    assert site.refusal(f"{name}?region=Tokyo")["error"]
    assert site.refusal(f"{name}?dataset=public")["error"]


def test_drivers_takes_the_population_that_it_asks_for(bare):
    files = upload(bare, *sample_files(bare, ["Amberport"]))
    link = f"drivers?dataset={files}&immunity=true&fit_weeks=30"
    assert "population=" in bare.refusal(link)["error"]

    def relative_to_none(population):
        rows = pd.DataFrame(bare.result(f"{link}&population={population}")["tables"]["models"])
        rt = rows.set_index(["form", "delta", "immunity"]).rt["multiplicative"][True]
        return rt[True] / rt[False]

    # The same doses protect next to nobody among two billion.
    assert relative_to_none(2e9) == pytest.approx(1, abs=0.01)
    assert relative_to_none(5e6) != pytest.approx(1, abs=0.01)
