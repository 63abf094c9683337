"""Totals among regions, the sum where there is none, and a file of regions."""

import numpy as np
import pytest

from mitooshi.analyses.inputs import Snapshot
from mitooshi.datasets.library import Library
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.regions import SUM

from tests.datasets.files import DAYS, cause, lines, read, refusal

PARTS = np.random.default_rng(1).poisson([[30], [20], [12], [45], [9]], (5, 20)).astype(float)
TOWNS = ("Ash", "Birch", "Cedar")
CASES = lines(
    ("date", "region", "cases"),
    *(
        (day, town, int(PARTS[row, at]))
        for at, day in enumerate(DAYS)
        for row, town in enumerate(TOWNS)
    ),
)
REGIONS = """region,parent,population,row,column
Ash,Uplands,1000,0,0
Birch,Uplands,200,0,1
Cedar,Coast,30,1,0
Elm,Coast,4,1,1
"""


def tree_of(**curves):
    return RegionTree(list(curves), lambda: np.array(list(curves.values())))


def snapshot(fresh, tmp_path, *texts):
    paths = [tmp_path / f"{at}.csv" for at in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return Snapshot.of(Library(fresh.settings, paths))


def test_subtotals_within_a_total():
    a, b, c, d, e = PARTS
    tree = tree_of(
        A=a, B=b, Hills=a + b, C=c, D=d, 南部計=c + d, E=e, Everywhere=PARTS.sum(axis=0) + 1
    )
    assert tree.whole == "Everywhere"
    assert (tree.parents["A"], tree.parents["D"], tree.parents["Hills"]) == (
        "Hills",
        "南部計",
        "Everywhere",
    )
    assert list(np.array(tree.regions)[tree.is_leaf]) == list("ABCDE")


def test_prefectures_after_their_districts_and_wards_in_their_city():
    a, b, c, d, e = PARTS
    tree = tree_of(
        A=a, B=b, Saga=a + b, 福岡市東区=c, E=e, 福岡市南区=d, 福岡市=c + d, Fukuoka=c + d + e
    )
    assert tree.roots == ("Saga", "Fukuoka")
    assert tree.parents["福岡市東区"] == "福岡市"


def test_prefectures_alike_keep_their_own_districts():
    a, b = PARTS[:2]
    assert tree_of(A=a, B=b, Saga=a + b, C=a, D=b, Oita=a + b).roots == ("Saga", "Oita")
    assert tree_of(Saga=a + b, A=a, B=b, Oita=a + b, C=a, D=b).roots == ("Saga", "Oita")


def test_a_repeat_is_not_added():
    tree = tree_of(A=PARTS[0], B=PARTS[1], **{"（再掲）政令市": PARTS[2]})
    assert tree.resolve([SUM]) == tree.resolve(tree.regions) == ("A", "B")


def test_a_coincidence_on_one_date_is_no_total():
    assert tree_of(A=[10.0], B=[6.0], C=[4.0]).whole == SUM
    assert tree_of(A=[6.0], B=[4.0], 市計=[10.0]).whole == "市計"


def test_japan_is_not_the_total_of_other_countries():
    assert tree_of(Japan=PARTS[1], France=PARTS[0], Peru=PARTS[3]).is_leaf.all()


@pytest.mark.parametrize("asked", ["", "&region=Total", "&region=all", "&region=All regions"])
def test_a_file_with_no_total_opens_on_the_sum(fresh, asked):
    dataset = fresh.upload(CASES.encode()).json["id"]
    result = fresh.result(f"week-ratio?dataset={dataset}{asked}")
    assert result["summary"]["cases_this_week"] == PARTS[:3, -7:].sum()


def test_a_file_of_regions_gives_the_tree_and_the_populations(fresh, tmp_path):
    assert set(read(REGIONS).table.kinds) == {"population", "regions"}
    data = snapshot(fresh, tmp_path, CASES, REGIONS)
    uplands = data.select(place=("Uplands",))
    assert uplands.cases.reported.sum() == PARTS[:2].sum()
    assert uplands.population().total == 1200
    # Elm has no counts, so its people are in neither.
    assert data.select(place=("Coast",)).population().total == 30
    assert data.select(place=(SUM,)).population().total == 1230


def test_one_towns_patients_are_not_those_of_the_sum(fresh, tmp_path):
    data = snapshot(fresh, tmp_path, CASES, f"date,region,hospitalised\n{DAYS[-1]},Ash,7\n")
    assert data.select(place=("Ash",)).find("hospitalised")
    assert not data.select(place=(SUM,)).find("hospitalised")


def test_a_district_with_no_sites_leaves_the_sum_whole(fresh, tmp_path):
    rows = [(day, *row) for day in DAYS[::7] for row in (("Ash", 9, 3), ("Birch", 0, 0))]
    cases = (
        snapshot(fresh, tmp_path, lines(("date", "region", "cases", "sites"), *rows))
        .select(place=(SUM,))
        .cases
    )
    assert cases.per_site(cases.cases).tolist() == [[3, 3, 3]]


def test_counts_beside_a_population_are_no_file_of_regions():
    assert read(lines(("region", "population", *DAYS[:3]), ("A", 900, 1, 5, 2))).measures == (
        "cases",
    )


def test_faults_in_a_file_of_regions():
    assert cause(refusal("region,parent\nA,B\nB,A\n")) == "regions.circle"
    assert cause(refusal("region,population\nA,1\nA,2\n")) == "regions.repeated"
    assert cause(refusal(CASES, kind="regions")) == "regions.columns"
    assert read("地域,上位地域\n中区,東京都\n").strata == ("Tokyo",)
