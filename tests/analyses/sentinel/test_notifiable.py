from datetime import date

import pytest

from mitooshi.datasets.sample.notifiable import sample_notifiable
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints
from tests.support import reference_file


def rows(result):
    return {row["series"].removeprefix("sample-"): row for row in result["tables"]["diseases"]}


def test_the_samples_outbreak_is_found_and_not_before_it_began(bare):
    result = bare.result("notifiable")
    assert [name for name, row in rows(result).items() if row["signal"]] == ["pertussis"]
    assert "Pertussis (simulated)" in result["answer"]
    assert rows(result)["pertussis"]["expected"] == pytest.approx(8.5, rel=0.2)
    assert rows(bare.result("notifiable?as_of=2021-09-19"))["pertussis"]["signal"] is False


def test_any_case_of_measles_is_in_the_first_sentence(bare):
    measles = sample_notifiable()["sample-measles"]
    day = measles.dates[measles.counts[0] == 1][-1]
    assert "Measles (simulated) (1)" in bare.result(f"notifiable?as_of={day}")["answer"]


def test_an_earlier_week_is_judged_as_it_was_then(bare):
    then = rows(bare.result("notifiable?as_of=2021-10-10"))["pertussis"]
    recent = bare.result("notifiable")["tables"]["recent"]
    assert next(row for row in recent if row["date"] == "2021-10-10").items() <= then.items()


def test_one_real_week_gives_the_printed_total_and_judges_nothing(tmp_path):
    name = "2024-52-zensu.csv"
    (tmp_path / name).symlink_to(reference_file(f"idwr-history/zensu/{name}"))
    result = EntryPoints(Settings(tmp_path / "home", tmp_path)).result("notifiable?region=Japan")
    assert result["summary"]["date"] == str(date(2024, 12, 29))
    assert rows(result)["syphilis"]["year_to_date"] == 14_663
    assert {row["signal"] for row in rows(result).values()} == {None}
    assert "cannot be judged" in result["answer"]


def test_an_unknown_disease_is_refused_and_a_japanese_name_is_known(bare):
    assert bare.refusal("notifiable?disease=nothing")["parameter"] == "disease"
    assert bare.result("notifiable?disease=梅毒")["summary"]["disease"] == "sample-syphilis"
