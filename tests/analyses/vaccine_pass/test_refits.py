"""What the SEIR's refit and the Omicron projection's must both do, and then the SEIR's own."""

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.vaccine_pass import DATES, outcome
from mitooshi.analyses.registry import ANALYSES
from mitooshi.commands.derive_vaccine_pass import vaccine_pass
from mitooshi.locales import texts

from tests.analyses.vaccine_pass.files import (
    CASES,
    DAYS,
    bases,
    census,
    doses,
    from_files,
    refusal_of,
    write,
)
from tests.entry_points import by_id, column, text_of
from tests.support import reference_file

both = pytest.mark.parametrize("analysis", ["vaccine-pass", "omicron"])


@pytest.fixture
def files(tmp_path):
    return [
        write(tmp_path / "cases.csv", cases=CASES),
        census(tmp_path / "census.csv", beds=500, severe_beds=60),
        doses(tmp_path / "doses.csv"),
    ]


@both
@pytest.mark.parametrize("query", ["region=Osaka", "as_of=2021-09-12", "dataset=public"])
def test_real_data_that_is_absent_is_never_replaced(bare, analysis, query):
    assert "download" in bare.refusal(f"{analysis}?{query}")["error"].lower()


@both
def test_the_published_start_is_used_even_where_there_is_data(bare, official, analysis):
    assert official.result(analysis) == bare.result(analysis)


@both
@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_sample_is_marked_and_its_page_shows_the_fit(bare, analysis, language):
    result = bare.result(f"{analysis}?dataset=sample")
    assert result["data"]["origin"] == "sample"
    page, _ = bare.page(f"{analysis}?dataset=sample", language)
    assert by_id(page, "body-fit-severe")
    assert {"en": "Tokyo’s assumption", "ja": "東京都の仮定"}[language] in text_of(page)
    for rows in result["tables"].values():
        assert all(
            ANALYSES[analysis].text_key(f"column.{name}") in texts(language) for name in rows[0]
        )


@both
@pytest.mark.parametrize(
    ("region", "day"), list(zip(("Aomori", "Hokkaido", "Shimane"), DATES, strict=True))
)
def test_awkward_prefectures_give_a_result_or_a_reason(official, analysis, region, day):
    found = outcome(official.runner, analysis, region, day)
    assert found.startswith("result") or found.endswith("no_cases")


@both
def test_a_sum_of_prefectures_uses_only_the_national_definition(official, analysis):
    result = official.result(f"{analysis}?region=Kanto&as_of=2021-09-12")
    assert result["summary"]["severe_definition"] == "national"
    assert "severe_cases_daily.csv" not in [source["name"] for source in result["data"]["sources"]]


@both
def test_nothing_after_as_of_touches_the_result(bare, files, analysis):
    settings = {"population": 1_000_000, "as_of": "2025-03-30"}
    whole = from_files(bare, analysis, files, **settings)
    for path in files:
        header, *lines = path.read_text().splitlines()
        path.write_text("\n".join([header, *(line for line in lines if line < "2025-03-31")]))
    cut = from_files(bare, analysis, files, **settings)
    assert whole["tables"].pop("what_happened")
    assert (cut["tables"], cut["summary"]) == (whole["tables"], whole["summary"])
    assert whole["data"]["origin"] == "upload"


@both
def test_what_cannot_be_fitted_is_refused_with_its_reason(bare, files, analysis):
    assert "population" in refusal_of(bare, analysis, files)
    people = {"population": 1_000_000}
    assert "as_of" in refusal_of(bare, analysis, files, **people, as_of="2024-03-01")
    write(files[0], cases=np.where(np.arange(len(DAYS)) > 400, 0, CASES))
    assert "o cases" in refusal_of(bare, analysis, files, **people)
    write(files[0], DAYS[np.r_[:450, 500:546]], cases=CASES[np.r_[:450, 500:546]])
    assert "missing on 50" in refusal_of(bare, analysis, files, **people)
    write(files[0], DAYS[:60], cases=CASES[:60])
    assert "too short" in refusal_of(bare, analysis, files, **people)
    write(files[0], DAYS[6::7], cases=CASES[6::7], sites=50)
    assert "sentinel" in refusal_of(bare, analysis, files, **people)


@both
def test_weekly_counts_give_about_what_daily_ones_do(bare, files, analysis):
    name = {"omicron": "peak_cases_per_day", "vaccine-pass": "peak_cases"}[analysis]
    daily = from_files(bare, analysis, files, population=1_000_000)["summary"][name]
    write(files[0], DAYS[6::7], cases=CASES.reshape(-1, 7).sum(axis=1))
    weekly = from_files(bare, analysis, files, population=1_000_000)["summary"][name]
    assert weekly == pytest.approx(daily, rel=0.1)


def test_one_command_derives_the_stored_preset():
    ran = CliRunner().invoke(vaccine_pass, ["--data", str(reference_file("official"))])
    rows = [line.split() for line in ran.stdout.splitlines()[1:]]
    pairs = [row[1:3] for row in rows if not row[0].startswith("population")]
    derived, stored = np.array(pairs, dtype=float).T
    assert len(pairs) == 45
    assert derived == pytest.approx(stored, rel=0.03)


def test_tokyo_fits_well_and_osaka_is_flagged(official):
    tokyo, osaka = (
        official.result(f"vaccine-pass?region={name}&as_of=2021-09-12") for name in ("13", "大阪")
    )
    assert tokyo["summary"]["peak_cases"] == pytest.approx(2416, rel=0.03)
    assert osaka["summary"]["fit_log_error"] == pytest.approx(0.52, abs=0.02)
    assert ["poorly" in "".join(r["warnings"]) for r in (tokyo, osaka)] == [False, True]
    assert [r["summary"]["severe_definition"] for r in (tokyo, osaka)] == ["tokyo", "prefectural"]


def test_a_later_start_already_holds_its_waning(official):
    result = official.result(
        "vaccine-pass?region=Tokyo&as_of=2021-11-01&ve_level=high&relevel=true"
    )
    assert result["summary"]["peak_cases"] == pytest.approx(517, rel=0.03)
    assert result["summary"]["lift_date"] == "2021-11-20"


def test_cases_alone_are_enough_and_the_rest_is_labelled_as_tokyos(bare, files):
    result = from_files(bare, "vaccine-pass", files[:1], population=1_000_000)
    assert {bases(result)[name] for name in ("case_ages", "rollout", "severe_stay")} == {"tokyo"}
    assert any("stand in" in warning for warning in result["warnings"])
    assert set(column(result, "fit", "observed_severe")) == {None}
    assert column(result, "daily", "cases")[0] == pytest.approx(CASES[-7:].mean(), rel=0.05)
