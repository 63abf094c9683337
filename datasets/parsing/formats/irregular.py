"""Publishers' files whose headings span several rows or change from file to file."""

import re
from calendar import SUNDAY
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from mitooshi.datasets.ages import canonical_age
from mitooshi.datasets.parsing.formats.published import COVID
from mitooshi.datasets.parsing.formats.words import named, on_weekday
from mitooshi.datasets.parsing.problems import PassedOverError, problem
from mitooshi.datasets.parsing.reading.dates import parse_day
from mitooshi.datasets.parsing.reading.labels import name_regions
from mitooshi.datasets.parsing.reading.plan import Label, Plan, Value
from mitooshi.datasets.parsing.reading.repairs import without_last
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.regions import canonical_region
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.datasets.table import ALL, CurveTable, Key
from mitooshi.locales import message

_ISRAEL_AGES = {"allages": ALL, "above60": "60+", "below60": "0-59"}
_ISRAEL_COUNTS = {"totalpopulation": "population", "dailyverified": "cases"}
_ISRAEL_STATUS = {
    "notvaccinated": "unvaccinated",
    "partiallyvaccinated": "one_dose",
    "fullyvaccinated": "two_dose",
}
_CAPITALS = {
    "札幌": "Hokkaido", "盛岡": "Iwate", "仙台": "Miyagi", "水戸": "Ibaraki", "宇都宮": "Tochigi",
    "前橋": "Gunma", "さいたま": "Saitama", "横浜": "Kanagawa", "金沢": "Ishikawa",
    "甲府": "Yamanashi", "名古屋": "Aichi", "津": "Mie", "大津": "Shiga", "神戸": "Hyogo",
    "松江": "Shimane", "高松": "Kagawa", "松山": "Ehime", "那覇": "Okinawa",
}  # fmt: skip
_SEXES = {"0総数": ALL, "1男": "male", "2女": "female"}
_LOWEST_SOUND_QUALITY = 5  # the weather agency's flag: 8 is normal and 5 nearly so


def pass_over(page: Sheet) -> None:
    """Files that would be misread as cases or as hospital patients."""
    for cells in page.headings.values():
        if sum(text.endswith("定当") for text in cells) > 1 or "定点当り報告数疾病" in cells[0]:
            raise PassedOverError(message("data.problem.sentinel.layout"))
        if any("requiringinpatientcare" in text for text in cells):
            raise PassedOverError(message("data.problem.active_cases"))


def weekly_by_age(page: Sheet) -> Plan | None:
    """The ministry's weekly cases, with sexes until September 2022 and without them after."""
    header = page.find("Week", "Male Under 10") or page.find("Week", "Under 10")
    if header is None or not any(regions := _block_headings(page, header, canonical_region)):
        return None
    names = name_regions(filter(None, regions))
    values = []
    for column, heading in enumerate(page.headings[header]):
        sex = next((sex for sex in ("male", "female") if heading.startswith(sex)), "")
        age, region = canonical_age(heading.removeprefix(sex)), cell(regions, column)
        if heading and age and region:
            values.append(Value(column, "cases_of_known_age", names[region], age, sex or ALL))
    sizes = set(Counter(value.region for value in values).values())
    if sizes not in ({10}, {20}):
        raise problem("blocks", row=header + 1)
    plan = Plan("mhlw_weekly", ("Week",), tuple(values), key=COVID, header=header, weekly=True)
    weeks = page.grid.column(plan.index(page, "Week"), range(len(page.grid.lines)))
    notes = tuple(
        message("data.note.week_moved", text=tidy_label(text))
        for text in weeks
        if _to_tuesday(text) != text
    )
    return replace(plan, date_format=_to_tuesday, notes=notes)


def israel(page: Sheet) -> Plan | None:
    header = page.find("Date", *_ISRAEL_STATUS)
    if header is None:
        return None
    above = _block_headings(page, header, lambda text: "dailyverified" in fold(text))
    blocks = [fold(text) for text in above]
    if not any(blocks):
        return None
    values = tuple(
        Value(column, f"{_ISRAEL_STATUS[status]}_{count}", stratum=age)
        for column, status in enumerate(page.headings[header])
        for age_text, age in _ISRAEL_AGES.items()
        for count_text, count in _ISRAEL_COUNTS.items()
        if status in _ISRAEL_STATUS and cell(blocks, column) == age_text + count_text
    )
    complete = len(values) == len(_ISRAEL_AGES) * len(_ISRAEL_COUNTS) * len(_ISRAEL_STATUS)
    # In any other order, a merged heading would be read above the wrong columns.
    if not complete or next(filter(None, page.headings[header])) != "date":
        raise problem("blocks", row=header + 1)
    key, notes = Key(region="Israel", series="israel"), (message("data.note.israel_boosters"),)
    return Plan("israel", ("Date",), values, (), key, header, notes=notes, finish=without_last)


def weather_agency(page: Sheet) -> Plan | None:
    header = page.find("年月日", "平均気温(℃)")
    if not header or "ダウンロード" not in page.title(header):
        return None
    stations = [_CAPITALS.get(text.strip(), text) for text in page.above(header)[-1]]
    names = name_regions(stations)
    values = []
    for column, heading in enumerate(page.headings[header][: len(stations)]):
        details = {cell(cells, column).strip() for cells in page.below(header)[:2]}
        if heading == fold("平均気温(℃)") and "均質番号" not in details:
            measure = "quality" if "品質情報" in details else "temperature"
            values.append(Value(column, measure, names[stations[column]]))
    plan = Plan("jma", ("年月日",), tuple(values), header=header, finish=_without_doubtful)
    return plan if values else None


def population_census(page: Sheet) -> Plan | None:
    header = page.find("国籍総数か日本人", "男女", "地域識別コード", "地域名")
    ages = page.find("000_総数", "001_0歳")
    year = re.search(r"(?:令和|平成)\d+年(?=国勢調査)", fold(page.title(ages or 0)))
    if header is None or ages is None or year is None:
        return None
    values = tuple(
        Value(column, "population", age=age)
        for column, text in enumerate(page.opening[ages])
        if text[:1].isdigit() and (age := canonical_age(text.partition("_")[2]))
    )
    labels = (
        Label("part", ("国籍総数か日本人",), lambda text: "" if "国籍総数" in text else None),
        Label("stratum", ("男女",), lambda text: _SEXES.get(fold(text))),
        Label("region", ("地域識別コード", "地域名"), _nation_or_prefecture),
    )
    day = f"{year[0]}10月1日"
    plan = Plan("census", ("地域名",), values, labels, header=header, finish=_dashes_as_zero)
    return replace(plan, date_format=lambda _: day)


def tokyo_screening(page: Sheet) -> Plan | None:
    for series, positive in (
        ("L452R", "data.L452R.positive_count"),
        ("N501Y", "data.variant_positive_count"),
    ):
        values = (Value("data.variant_test_count", "tested"), Value(positive, "positive"))
        plan = Plan(
            "tokyo_screening",
            ("period.end",),
            values,
            (Label("part", ("period.end",), on_weekday(SUNDAY)),),
            Key(region="Tokyo", series=series),
            weekly=True,
            left_out_note="data.note.other_weekday",
        ).match(page)
        if plan:
            issued = (parse_day(cell(cells, 1)) for cells in page.above(plan.header))
            return replace(plan, edition=next((day.date for day in issued if day), None))
    return None


def _to_tuesday(week: str) -> str:
    """The ministry's weeks end on Tuesday, but it labelled the last of 2020 a day early."""
    day = parse_day(week)
    return str(day.date + timedelta(1)) if day and day.date == date(2020, 12, 28) else week


def _dashes_as_zero(table: CurveTable) -> CurveTable:
    """The Statistics Bureau writes a dash where there is nobody."""
    return replace(table, values=np.nan_to_num(table.values))


def _nation_or_prefecture(level: str, area: str) -> str | None:
    return named(area.partition("_")[2]) if fold(level) == "a" else None


def _block_headings(page: Sheet, header: int, fits: Callable[[str], object]) -> list[str]:
    """For each column, the merged heading that stands above the first of its block only."""
    cells = next((cells for cells in page.above(header)[::-1] if any(map(fits, cells))), [])
    filled = [""]
    for text in cells + [""] * 20:
        filled.append(text.strip() or filled[-1])
    return filled[1:]


def _without_doubtful(table: CurveTable) -> CurveTable:
    rows, flags = table.rows("temperature"), table.rows("quality")
    if len(rows) != len(flags):
        return table
    doubtful = table.values[flags] < _LOWEST_SOUND_QUALITY
    return table.with_values(rows, np.where(doubtful, np.nan, table.values[rows]))
