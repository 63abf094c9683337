import gzip
import logging
from datetime import timedelta
from io import BytesIO

import numpy as np
import pytest

import mitooshi
from benchmarks.outbreak_accuracy import scores
from benchmarks.outbreak_lists import FIRST_DAY, as_csv, trial
from mitooshi.models.outbreak.simulate import CaseDays, Truth, simulate_cases

from tests.support import reference_file

CASES = simulate_cases(Truth(), 15, 40, np.random.default_rng(4))
LISTED = CASES.as_listed(10, 25)


def of(site, content, query="", **options):
    added = site.upload(content, **options)
    assert added.status_code < 300, added.text
    return site.result(f"outbreak?dataset={added.json['id']}&{query}")


def changed(**columns):
    return as_csv(CaseDays(**vars(LISTED) | columns))


def delays(result):
    return {row["delay"]: row for row in result["tables"]["delays"]}


def test_ebola_in_1976_as_rs_cfr_publishes():
    given = {"as_of": "1976-09-23", "death_delay_mean": 7.99, "death_delay_sd": 5.16}
    found = mitooshi.run(
        "outbreak", files=[reference_file("outbreaks/ebola1976.csv")], **given
    ).summary
    assert (found["cases"], found["deaths"], round(found["cfr_naive"], 3)) == (135, 64, 0.474)
    assert [round(found[name], 2) for name in ("cfr", "cfr_lower", "cfr_upper")] == [
        0.94,
        0.87,
        0.98,
    ]


@pytest.mark.parametrize(
    ("name", "cases", "deaths"), [("mers_korea_2015", 162, 19), ("ebola_sim", 5829, 2564)]
)
def test_a_real_list_keeps_every_case_and_death(name, cases, deaths):
    result = mitooshi.run("outbreak", files=[reference_file(f"outbreaks/{name}.csv")])
    assert (result.summary["cases"], result.summary["deaths"]) == (cases, deaths)
    assert ("no outcome recorded" in result.answer) == (name == "ebola_sim")


def test_growth_that_leans_on_an_uncertain_delay_to_report_says_so():
    files = [reference_file("outbreaks/mers_korea_2015.csv")]
    assert (
        "reports still to come" in mitooshi.run("outbreak", files=files, as_of="2015-06-02").answer
    )


def test_intervals_hold_the_truth_and_the_plan_finds_the_day_that_the_beds_fill(tmp_path):
    """A sample of benchmarks/outbreak_accuracy.py."""
    rows, errors = [], []
    for number in range(6):
        (folder := tmp_path / str(number)).mkdir()
        scored, error, _ = scores(trial(number), folder)
        rows.append(list(scored.values()))
        errors.append(abs(error))
    covered, ours, naive = np.array(rows).T
    assert covered.mean() >= 0.85
    assert np.nanmedian(ours) == pytest.approx(1, abs=0.05)
    assert np.nanmedian(naive) < 0.8
    assert np.median(errors) <= 3


def test_an_earlier_day_sees_only_what_a_list_of_that_day_held(fresh):
    then = of(fresh, as_csv(CASES.as_listed(10, 18)))
    replayed = of(fresh, as_csv(LISTED), f"as_of={FIRST_DAY + timedelta(17)}")
    assert replayed["summary"] == then["summary"]
    assert replayed["tables"] == then["tables"]
    assert of(fresh, as_csv(LISTED))["tables"]["replay"][2]["cfr"] == then["summary"]["cfr"]


def test_the_pairs_of_dates_are_the_lists_own(fresh):
    found = delays(of(fresh, as_csv(LISTED)))
    spans = {
        name: getattr(LISTED, name) - LISTED.onset for name in ("report", "admission", "death")
    }
    spans["stay"] = np.fmin(LISTED.discharge, LISTED.death) - LISTED.admission
    for name, days in spans.items():
        assert found[name]["n"] == (days >= 0).sum()
        assert found[name]["plain_mean"] == pytest.approx(days[days >= 0].mean())


def test_japanese_headings_and_an_outcome_with_its_date_give_the_same(fresh):
    end = np.where(np.isnan(LISTED.death), LISTED.discharge, LISTED.death)
    alike = changed(discharge=np.where(np.isnan(LISTED.death), LISTED.discharge, np.nan))
    words = np.where(np.isnan(LISTED.death), np.where(np.isnan(end), "療養中", "軽快退院"), "死亡")
    lines = changed(discharge=end, death=end * np.nan).decode().replace("-", "/").split("\n")[1:]
    rows = ["番号,発症日,報告日,入院日,転帰日,転帰", *map(str.__add__, lines, words.tolist())]
    assert of(fresh, "\n".join(rows).encode("cp932"))["summary"] == of(fresh, alike)["summary"]


def test_no_row_reaches_the_disk_or_a_log(fresh, caplog):
    lines = as_csv(LISTED).decode().split("\n")
    rows = [
        f"{lines[0]},name,outcome",
        *(f"{line},Hanako{at},Xyzzy" for at, line in enumerate(lines[1:])),
    ]
    rows[5] = rows[5].replace(",,Hanako", ",31 Quux,Hanako")
    with caplog.at_level(logging.DEBUG):
        result = of(fresh, "\n".join(rows).encode())
    files = [path.read_bytes() for path in fresh.settings.home.rglob("*") if path.is_file()]
    stored = b"".join(gzip.decompress(at) if at[:2] == b"\x1f\x8b" else at for at in files)
    assert b"listed_deaths" in stored
    for text in (stored.decode(errors="replace"), caplog.text, str(result)):
        assert not any(secret in text for secret in ("Hanako", "Xyzzy", "Quux", "P12"))


def test_a_death_before_onset_counts_as_a_death_and_not_as_a_delay(fresh):
    usual, first = of(fresh, as_csv(LISTED)), np.flatnonzero(LISTED.death > 0)[0]
    death = LISTED.death.copy()
    death[first] = LISTED.onset[first] - 3
    result = of(fresh, changed(death=death))
    assert result["summary"]["deaths"] == usual["summary"]["deaths"]
    assert delays(result)["death"]["n"] == delays(usual)["death"]["n"] - 1
    assert f"before the onset: 1, the first in row {first + 2}." in " ".join(result["warnings"])


def test_a_death_with_no_date_counts_at_the_end_and_leaves_a_bound_before(fresh):
    lines = changed(death=LISTED.death * np.nan).decode().split("\n")
    words = ["outcome", *np.where(np.isnan(LISTED.death), "", "Died")]
    content = "\n".join(f"{line},{word}" for line, word in zip(lines, words, strict=True)).encode()
    assert of(fresh, content)["summary"]["deaths"] == np.isfinite(LISTED.death).sum()
    earlier = of(fresh, content, f"as_of={FIRST_DAY + timedelta(20)}")
    assert (earlier["summary"]["cfr"], earlier["summary"]["cfr_upper"]) == (None, 1)
    assert "some deaths in the list have no date" in earlier["answer"]


def test_no_deaths_yet_gives_a_bound_and_no_column_of_deaths_gives_nothing(fresh):
    content = changed(death=LISTED.death * np.nan)
    result = of(fresh, content)
    summary = result["summary"]
    assert (summary["cfr_naive"], summary["cfr"], summary["cfr_lower"]) == (0, None, 0)
    assert 2 * 3.7 / summary["cases"] < summary["cfr_upper"] < 0.3
    assert "has died yet, but the fatality could still be as high as" in result["answer"]
    assert (
        "says nothing of severity"
        in of(fresh, content.replace(b"death_date", b"remarks"))["answer"]
    )


def counts(cases, deaths=0):
    rows = (
        f"{FIRST_DAY + timedelta(day)},{number:.0f},{deaths}" for day, number in enumerate(cases)
    )
    return "\n".join(["date,cases,deaths", *rows]).encode()


def test_a_falling_outbreak_halves(fresh):
    result = of(fresh, counts(4000 * 0.5 ** (np.arange(21) / 7)))
    assert (result["summary"]["doubling_days"], result["summary"]["r_upper"] < 1) == (None, True)
    assert "cases halved every 7 days" in result["answer"]


def test_ten_days_of_counts_are_enough_and_nine_are_not(fresh):
    cases = 100 * np.exp(0.109 * np.arange(10))
    found = of(fresh, counts(cases), "generation_mean=8&generation_sd=4")["summary"]
    assert found["r"] == pytest.approx(2.2, abs=0.02)
    assert "growth cannot be told" in of(fresh, counts(cases[:9]))["answer"]


def test_more_deaths_than_known_outcomes_gives_no_fatality(fresh):
    result = of(fresh, counts([20] * 12, deaths=15), "death_delay_mean=20&death_delay_sd=5")
    assert result["summary"]["cfr"] is None
    assert "cases were missed, or death comes sooner" in result["answer"]


@pytest.mark.parametrize("as_one_upload", [True, False])
def test_of_several_lists_only_a_whole_one_gives_the_deaths(fresh, as_one_upload):
    def run(*lists):
        files = [(BytesIO(as_csv(days)), f"list{at}.csv") for at, days in enumerate(lists)]
        uploads = [files] if as_one_upload else files
        ids = [fresh.http.post("/api/v1/datasets", data={"file": at}).json["id"] for at in uploads]
        return fresh.result(f"outbreak?dataset={','.join(ids)}")["summary"]

    earlier = CASES.as_listed(10, 18)
    assert run(earlier, LISTED) == run(LISTED)
    parts = run(earlier, CaseDays(*(at[LISTED.report >= 18] for at in vars(LISTED).values())))
    assert (parts["cases"], parts["deaths"]) == (len(LISTED.report), None)


@pytest.mark.parametrize("names", [("Osaka", "Kyoto"), ("North", "South")])
def test_each_region_has_its_own_deaths_and_their_sum_has_all(fresh, names):
    lines, is_second = as_csv(LISTED).decode().split("\n"), np.arange(len(LISTED.death)) % 3 == 0
    regions = ["region", *np.where(is_second, *names[::-1])]
    content = "\n".join(f"{line},{region}" for line, region in zip(lines, regions, strict=True))
    died = np.isfinite(LISTED.death)
    assert (
        of(fresh, content.encode(), f"region={names[1]}")["summary"]["deaths"]
        == died[is_second].sum()
    )
    for query in ("", f"region={','.join(names)}"):
        summary = of(fresh, content.encode(), query)["summary"]
        assert (
            summary["deaths"] == (died if summary["cases"] == len(died) else died[~is_second]).sum()
        )


def test_next_weeks_list_as_an_edition_gives_what_it_gives_alone(fresh):
    first = fresh.upload(as_csv(CASES.as_listed(10, 18))).json
    sent = fresh.http.post(
        f"/api/v1/datasets/{first['id']}/editions",
        data={"file": (BytesIO(as_csv(LISTED)), "list.csv")},
        headers={"Authorization": f"Bearer {first['delete_token']}"},
    )
    assert sent.status_code < 300, sent.text
    alone = fresh.upload(as_csv(LISTED)).json
    edition, whole = (fresh.result(f"outbreak?dataset={at['id']}") for at in (first, alone))
    assert edition["summary"] == whole["summary"]
