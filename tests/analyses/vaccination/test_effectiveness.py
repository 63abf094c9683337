import numpy as np
import pandas as pd
import pytest

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.vaccination import published
from mitooshi.analyses.vaccination.comparison import Groups
from mitooshi.analyses.vaccination.effectiveness_parameters import (
    EffectivenessParameters,
    find_study,
)
from mitooshi.analyses.vaccination.simulated_study import simulated_study

from tests.analyses.vaccination.files import day, library_of, write
from tests.entry_points import by_id, column, text_of
from tests.support import reference_file

PAGE = "vaccine-effectiveness"
SPRING = f"{PAGE}?series=israel&start=2021-02-15&end=2021-03-15"
HEADER = (
    "date,stratum,unvaccinated_cases,one_dose_cases,two_dose_cases,"
    "one_dose_coverage,two_dose_coverage"
)
# A quarter unvaccinated, a quarter with one dose and half with two: 50% and 90% effective.
SOUND = (100, 50, 20, 0.75, 0.5)


def estimates(result):
    return {(row["stratum"], row["dose"]): row for row in result["tables"]["estimates"]}


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def status_file(folder, name="own.csv", first=0, **strata):
    rows = [(day(first + n), key, *values) for n in range(10) for key, values in strata.items()]
    return write(folder, HEADER, rows, name)


@pytest.mark.parametrize(
    ("stratum", "dose", "poisson", "conditional"),
    [
        ("60+", 1, (26.40, 22.28, 30.37), 26.74),
        ("60+", 2, (93.68, 93.28, 94.07), 93.71),
        ("0-59", 1, (33.13, 32.10, 34.15), 33.16),
        ("0-59", 2, (93.69, 93.40, 93.97), 93.69),
    ],
)
def test_israel_in_spring_2021(official, stratum, dose, poisson, conditional):
    row = estimates(official.result(f"{SPRING}&method=poisson"))[stratum, dose]
    assert [100 * row[name] for name in ("ve", "lower", "upper")] == pytest.approx(
        poisson, abs=0.006
    )
    default = estimates(official.result(SPRING))[stratum, dose]
    assert 100 * default["ve"] == pytest.approx(conditional, abs=0.006)


def test_the_overall_figure_does_not_count_a_files_own_total_again(official):
    result = official.result(SPRING)
    by_age = sum(estimates(result)[age, 2]["vaccinated_cases"] for age in ("0-59", "60+"))
    assert result["tables"]["overall"][1]["vaccinated_cases"] == by_age


def test_a_long_period_says_that_effectiveness_changed(official):
    assert "at different times" in official.result(PAGE)["answer"]
    assert "at different times" not in official.result(SPRING)["answer"]


def test_every_ratio_that_the_cdc_gives(tmp_path):
    path = reference_file("breakthrough/cdc_rates_by_vaccination_status.csv")
    rows = pd.read_csv(path).dropna(subset="Crude IRR").sort_values("MMWR week")
    library, checked = library_of(tmp_path, path), 0
    for (outcome, product, age), group in rows.groupby(["outcome", "Vaccine product", "Age group"]):
        maker = "" if product == "all_types" else f"-{product.lower()}"
        series = f"cdc{maker}" + ("-deaths" if outcome == "death" else "")
        p = EffectivenessParameters.parse(
            {
                "series": series,
                "region": "United States",
                "start": "2021-01-01",
                "end": "2023-01-01",
            }
        )
        weekly = pd.DataFrame(
            Groups.of(find_study(p, Snapshot.of(library)), "conditional", "left_out").over_time(7)
        )
        stratum = "overall" if maker else age.replace("all_ages_adj", "all")
        ours = weekly[weekly.stratum == stratum].ve.to_numpy()
        week = group["MMWR week"] % 100 + 52 * (group["MMWR week"] // 100 - 2021) - 14
        has_ratio = group["Crude IRR"] > 0
        assert ours[week][has_ratio] == pytest.approx(
            1 - 1 / group["Crude IRR"][has_ratio], abs=1e-5
        )
        checked += has_ratio.sum()
    assert checked == (rows["Crude IRR"] > 0).sum() > 1000


def test_deaths_are_called_deaths(on_files):
    path = reference_file("breakthrough/cdc_rates_by_vaccination_status.csv")
    assert "rate of deaths" in on_files(f"{PAGE}?series=cdc-deaths", path)["answer"]


def test_the_calculator_on_japans_counts(bare):
    result = bare.result(f"{PAGE}?series=calculator")
    assert column(result, "estimates", "ve") == pytest.approx([0.698, 0.932], abs=5e-4)
    assert result["data"]["origin"] == "published"
    typed = bare.result(f"{PAGE}?two_dose_cases=3536")
    assert typed["summary"]["two_dose_ve"] == pytest.approx(1 - 2 * 0.0679, abs=2e-4)
    assert typed["data"]["origin"] == "upload"


def test_the_calculator_opens_from_a_page_that_had_a_stratum_chosen(bare):
    result = bare.result(f"{PAGE}?series=calculator&stratum=male 60-69")
    assert result == bare.result(f"{PAGE}?series=calculator")


def test_each_treatment_of_unknown_status(bare):
    result = bare.result(f"{PAGE}?series=calculator")
    out, shared, unvaccinated = result["tables"]["unknown_status"][1::2]
    assert unvaccinated["ve"] == pytest.approx(1 - 1_768 / 0.314 / ((47_132 + 5_437) / 0.568))
    # In one period, sharing out moves no ratio, and must not narrow the interval either.
    assert (shared["ve"], shared["lower"]) == pytest.approx((out["ve"], out["lower"]))
    chosen = bare.result(f"{PAGE}?series=calculator&unknown=unvaccinated")
    assert chosen["summary"]["two_dose_ve"] == unvaccinated["ve"]


def test_japans_weeks_and_a_lag_in_their_coverage(official):
    week = f"{PAGE}?series=japan&start=2021-10-10&end=2021-10-10"
    now, lagged = (official.result(f"{week}&coverage_lag={days}") for days in (0, 14))
    assert now["summary"]["start"] == "2021-10-04"
    assert lagged["summary"]["two_dose_ve"] < now["summary"]["two_dose_ve"]
    assert warned(now, "no delay for protection")
    assert not warned(lagged, "no delay for protection")
    assert warned(now, "no one-dose coverage")


def test_a_lag_uses_the_coverage_of_that_many_days_before(on_files, tmp_path):
    rows = [(day(7 * n), 90, 10, 0.2 + 0.1 * n) for n in range(4)]
    path = write(tmp_path, "date,unvaccinated_cases,two_dose_cases,two_dose_coverage", rows)
    result = on_files(f"{PAGE}?start={day(21)}&coverage_lag=10", path)
    coverage = 0.5 - 0.1 * 10 / 7
    assert result["summary"]["two_dose_ve"] == pytest.approx(1 - (1 - coverage) / coverage / 9)


@pytest.mark.parametrize("method", ["conditional", "poisson"])
def test_counts_simulated_from_the_published_table_give_it_back(method):
    table = np.array(list(published.ESTIMATES.values()))[..., 0] / 100
    truth = np.vstack([table[:, :2], table[:, 2:]])
    study = simulated_study(truth.T, 5e7, 1)
    found = Groups.of(study, method, "left_out").by_stratum()
    assert found["ve"] == pytest.approx(truth.ravel(), abs=0.01)
    assert (found["stratum"][19], found["dose"][19], truth.ravel()[19]) == (
        "female 30-39",
        2,
        0.857,
    )


def test_the_published_table_is_on_the_page_and_not_in_our_result(bare):
    page, _ = bare.page(PAGE)
    assert "53.6 (38.3–66.1)" in text_of(page)
    assert "Published estimates for Japan (not computed here)" in text_of(page)
    assert "53.6 (" not in text_of(by_id(page, "blocks"))


@pytest.mark.parametrize("truth", [0, 0.4, 0.95])
def test_the_samples_slider_is_recovered_in_sixteen_strata(bare, truth):
    result = bare.result(f"{PAGE}?true_ve={truth}&true_ve_one_dose={truth / 2}&sample_cases=200000")
    assert (result["data"]["origin"], len(estimates(result))) == ("sample", 32)
    assert column(result, "overall", "ve") == pytest.approx([truth / 2, truth], abs=0.025)


def test_fewer_cases_and_shorter_windows_widen_the_intervals(bare):
    def width(query, table):
        row = bare.result(f"{PAGE}?{query}")["tables"][table][0]
        return row["upper"] - row["lower"]

    assert width("sample_cases=5000", "overall") > 2 * width("", "overall")
    assert width("window=7", "windows") > width("", "windows") > width("window=91", "windows")


def test_a_window_is_the_estimate_for_its_own_days(bare):
    window = next(row for row in bare.result(PAGE)["tables"]["windows"][::-9] if row["ve"])
    alone = estimates(bare.result(f"{PAGE}?start={window['start']}&end={window['date']}"))
    assert alone[window["stratum"], window["dose"]]["ve"] == pytest.approx(window["ve"])


def test_the_slides_fit_expects_as_many_cases_as_were_seen(bare):
    result = bare.result(f"{PAGE}?method=poisson&stratum=male 60-69")
    seen, expected = (sum(column(result, "expected", name)) for name in ("observed", "expected"))
    own = sum(estimates(result)["male 60-69", dose]["vaccinated_cases"] for dose in (1, 2))
    assert seen == own == pytest.approx(expected)


def test_the_sample_is_on_offer_beside_real_data_but_never_in_its_place(bare, official):
    assert official.result(f"{PAGE}?series=sample") == bare.result(PAGE)
    for query in "series=israel", "dataset=public", "region=Tokyo":
        assert bare.refusal(f"{PAGE}?{query}")["parameter"] in ("dataset", "region")


def test_adjusting_for_strata_undoes_simpsons_paradox(on_files, tmp_path):
    strata = {"old": (10, 0, 18, 0.9, 0.9), "young": (900, 0, 20, 0.1, 0.1)}
    result = on_files(PAGE, status_file(tmp_path, **strata, all=(910, 0, 38, 0.5, 0.5)))
    assert result["summary"]["two_dose_ve"] == pytest.approx(0.8)
    assert estimates(result)["all", 2]["ve"] > 0.95


def test_strata_that_fall_short_of_the_total_are_named(on_files, tmp_path):
    result = on_files(PAGE, status_file(tmp_path, old=(50, 25, 10, 0.75, 0.5), all=SOUND))
    assert warned(result, "hold 50% of the cases")


@pytest.mark.parametrize(
    ("values", "ve", "reason", "warning"),
    [
        ((0, 0, 0, 0.75, 0.5), None, "no_cases", ""),
        ((100, 50, 0, 0.75, 0.5), 1, "no_vaccinated_cases", ""),
        ((0, 5, 5, 0.75, 0.5), None, "no_unvaccinated_cases", ""),
        ((100, 0, 3, 0, 0), None, "no_comparison", "coverage is 0 (odd)"),
        ((100, 5, 5, 1.04, 0.5), None, "no_comparison", "passes 100% (odd)"),
        ((100, 5, 5, 0.3, 0.5), None, "second_above_first", "above one-dose coverage (odd)"),
        ((10, 5, 49, 0.99, 0.98), 0.95, None, "Under 5% of people"),
        ((100, 50, 400, 0.75, 0.5), -1, None, "clearly negative"),
        ((100, 50, 20, "", ""), None, "no_comparison", "no coverage (odd)"),
    ],
)
def test_an_odd_stratum_gets_its_cause_and_spoils_no_other(
    on_files, tmp_path, values, ve, reason, warning
):
    path = status_file(tmp_path, odd=values, sound=SOUND)
    result = on_files(PAGE, path)
    odd = estimates(result)["odd", 2]
    assert (odd["ve"], odd["reason"]) == (pytest.approx(ve), reason)
    assert warned(result, warning)
    assert [estimates(result)["sound", dose]["ve"] for dose in (1, 2)] == pytest.approx([0.5, 0.9])


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("two_dose_cases=0", "no cases among people with two doses"),
        ("unvaccinated_cases=0", "no unvaccinated cases"),
        ("two_dose_coverage=0", "coverage is 0"),
        ("one_dose_coverage=1", "100% or more"),
        ("two_dose_cases=90000", "a higher rate"),
    ],
)
def test_the_page_explains_odd_counts(bare, query, words):
    assert words in text_of(by_id(bare.page(f"{PAGE}?{query}")[0], "answer"))


def test_percentages_in_place_of_shares_are_named(bare, on_files, tmp_path):
    assert "not a share" in on_files(PAGE, status_file(tmp_path, a=(100, 50, 20, 75, 50)))
    signed = on_files(PAGE, status_file(tmp_path, a=(100, 50, 20, "75%", "50%")))
    assert signed["summary"]["two_dose_ve"] == pytest.approx(0.9)
    assert "from 0 to 1" in bare.refusal(f"{PAGE}?one_dose_coverage=43.2")["error"]


def test_files_are_joined_only_if_their_strata_agree(on_files, tmp_path):
    may = status_file(tmp_path, "may.csv", old=SOUND, young=SOUND)
    alike = status_file(tmp_path, "alike.csv", 10, old=SOUND, young=SOUND)
    other = status_file(tmp_path, "other.csv", 10, old=SOUND, adult=SOUND)
    assert on_files(PAGE, may, alike)["summary"]["known_cases"] == 40 * 170
    assert "only one of them has adult, young" in on_files(PAGE, may, other)


def test_cases_without_their_coverage_file_are_named(on_files):
    path = reference_file("official/murayama2023_japan_cases_week.csv")
    assert "no coverage or populations" in on_files(PAGE, path)


def test_regions_are_summed_by_their_populations(on_files, tmp_path):
    header = (
        "date,region,unvaccinated_cases,two_dose_cases,unvaccinated_population,two_dose_population"
    )
    rows = [(day(0), "Tokyo", 30, 2, 1000, 1000), (day(0), "Osaka", 10, 6, 1000, 3000)]
    path = write(tmp_path, header, rows)
    assert on_files(f"{PAGE}?region=大阪", path)["summary"]["two_dose_ve"] == pytest.approx(0.8)
    assert on_files(f"{PAGE}?region=Tokyo,Osaka", path)["summary"]["two_dose_ve"] == pytest.approx(
        0.9
    )


@pytest.mark.parametrize(
    "query",
    ["start=2022-01-01", "end=2020-01-01", "start=2021-09-02&end=2021-09-01", "stratum=nobody",
     "two_dose_coverage=0.5", "unvaccinated_cases=0.001", "two_dose_cases=0.3"],
)  # fmt: skip
def test_a_bad_setting_is_refused_by_name(bare, query):
    assert bare.refusal(f"{PAGE}?{query}")["parameter"] == query.partition("=")[0]
