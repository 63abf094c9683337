"""Deleting or altering everything after `as_of` changes no estimate or forecast."""

import json

import pandas as pd
import pytest

from tests.analyses.rt.files import (
    altered_after,
    deleted_after,
    estimates,
    sample_files,
    series,
    upload,
)
from tests.entry_points import by_id, text_of
from tests.models.counts import tokyo_onsets
from tests.support import reference_file

DAY = "2021-07-21"  # A Wednesday, so that it cuts a week of screening in two.
METHODS = [f"rt?method={name}" for name in ("renewal", "infectiousness", "cori", "ratio")]
ON_CASES = [*METHODS, "week-ratio?weeks=4", "forecast?log=false", "backtest?start=2021-06-06"]


def three_ways(site, frames, day):
    changes = (lambda frame, _: frame, deleted_after, altered_after)
    return [upload(site, *(change(frame, day) for frame in frames)) for change in changes]


def assert_no_leak(site, link, datasets):
    whole, deleted, altered = (site.result(f"{link}&dataset={ids}") for ids in datasets)
    assert estimates(whole) == estimates(deleted) == estimates(altered)
    assert "later" not in deleted["tables"]
    if "later" in whole["tables"]:  # The alteration did reach the analysis.
        assert whole["tables"]["later"] != altered["tables"]["later"]
    return whole


@pytest.fixture(scope="module")
def every_kind(bare):
    return three_ways(bare, sample_files(bare), DAY)


@pytest.mark.parametrize(
    "link",
    [
        *ON_CASES,
        "regions?method=renewal",
        "forecast?region=all",
        "forecast?region=Amberport,Birchvale",
        "variants?edition=2021-10-31",
        "drivers?path=rebound",
        "drivers?form=additive&path=rising",
    ],
)
def test_on_files_of_every_kind(bare, every_kind, link):
    assert_no_leak(bare, f"{link}&as_of={DAY}", every_kind)


def test_on_doses(bare, official):
    # Under a prefecture's name, the census supplies the population that immunity needs.
    cases, _, drivers, doses = sample_files(bare, ["Amberport"])
    frames = [frame.assign(region="Tokyo") for frame in (cases, drivers, doses)]
    link = f"drivers?immunity=true&as_of={DAY}"
    assert_no_leak(official, link, three_ways(official, frames, DAY))


def test_the_track_record_on_the_page(bare, every_kind):
    shown = []
    for ids in every_kind:
        link = f"forecast?as_of={DAY}&dataset={ids}"
        bare.result(bare.page(link)[1]["job"])
        page, facts = bare.page(link)
        assert facts["job"] is None
        shown.append(text_of([by_id(page, "note-forecast"), by_id(page, "body-record")]))
    assert shown[0] == shown[1] == shown[2]
    record = bare.result(bare.result(link)["summary"]["track_record"])["answer"]
    assert record.partition(": ")[2] in shown[0]


@pytest.fixture(scope="module")
def sentinel(bare):
    weekly = bare.runner.library.cases().counts[0].reshape(-1, 7).sum(axis=1)
    frame = series(weekly, 7, last="2021-10-31").assign(sites=50)
    return three_ways(bare, [frame], "2021-07-18")


@pytest.mark.parametrize("link", ON_CASES)
def test_on_weekly_counts_whose_sites_change_later(bare, sentinel, link):
    assert_no_leak(bare, f"{link}&as_of=2021-07-18", sentinel)


@pytest.fixture(scope="module", params=["early", "final"])
def onsets(request, bare):
    if request.param == "early":
        counts = tokyo_onsets("through_2021-06-23/tokyo_positive_by_onset.csv", header=0)
    else:
        counts = tokyo_onsets("positive_developed.csv")
    edition = counts.index[-1].date()
    frame = series(counts.to_numpy(), dated_by="onset_date", last=edition)
    return edition, three_ways(bare, [frame], "2021-06-20")


@pytest.mark.parametrize("link", ON_CASES)
def test_on_both_editions_of_tokyos_onsets(bare, onsets, link):
    edition, datasets = onsets
    assert_no_leak(bare, f"{link}&as_of=2021-06-20&edition={edition}", datasets)


@pytest.mark.parametrize("link", ["rt", "regions", "forecast?region=all"])
def test_on_the_ministrys_file_through_the_command(bare, official, tmp_path, link):
    name = "newly_confirmed_cases_daily.csv"
    frame = pd.read_csv(reference_file(f"official/{name}"))
    link += f"{'&' if '?' in link else '?'}as_of={DAY}"
    for change in (deleted_after, altered_after):
        change(frame, DAY).to_csv(tmp_path / name, index=False)
        found = json.loads(bare.command("run", link, "--data", tmp_path, "--format", "json").stdout)
        assert estimates(found) == estimates(official.result(link))
