"""Publishers' files that have one row of fixed headings."""

from calendar import MONDAY
from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.ages import coarse_age
from mitooshi.datasets.parsing.formats.words import age_band, dose_number, named, on_weekday
from mitooshi.datasets.parsing.reading.numbers import is_number
from mitooshi.datasets.parsing.reading.plan import Label, Plan, Value
from mitooshi.datasets.regions import NATION
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import ALL, DAILY_COVID, CurveTable, Key
from mitooshi.locales import message

COVID = Key(series=DAILY_COVID)
_OSAKA = COVID._replace(region="Osaka")
_JAPAN = Key(region=NATION, series="japan")
_TOKYO_BEDS_REVISED = date(2021, 2, 24)
_PREFECTURE = (Label("region", ("Prefecture",), named),)


def _aligned(most_phases: str, most_severe_phases: str) -> str | None:
    """Where the survey's columns have slipped, the number of phases is no longer a small number."""
    phases = (most_phases, most_severe_phases)
    return "" if all(is_number(text) and len(text.strip()) < 4 for text in phases) else None


def _without_slipped_home(table: CurveTable) -> CurveTable:
    """A gap among the hotel columns pushes a capacity into the count of patients at home."""
    rows = table.rows("home")
    slipped = np.isnan(table.values[table.rows("hotel_rooms")]) & ~np.isnan(table.values[rows])
    if not slipped.any():
        return table
    note = message("data.note.shifted_home", date=table.day(int(slipped.any(axis=0).argmax())))
    return table.with_values(rows, np.where(slipped, np.nan, table.values[rows])).with_note(note)


def _without_tokyos_early_severe_beds(table: CurveTable) -> CurveTable:
    """It lists 500 beds against up to 567 patients, then 1,000: they seem to be counted under
    Tokyo's narrower definition, and the patients under the national one.
    """
    rows = [row for row in table.rows("severe_beds") if table.keys[row].region == "Tokyo"]
    early = table.dates < np.datetime64(_TOKYO_BEDS_REVISED)
    if not rows or not early.any():
        return table
    note = message("data.note.tokyo_severe_beds", date=_TOKYO_BEDS_REVISED)
    return table.with_values(rows, np.where(early, np.nan, table.values[rows])).with_note(note)


def _mended_bed_survey(table: CurveTable) -> CurveTable:
    return _without_tokyos_early_severe_beds(_without_slipped_home(table))


def _without_excluded(table: CurveTable) -> CurveTable:
    rows = table.rows("unvaccinated_cases")
    return table.with_values(rows, table.values[rows] - table.values[table.rows("excluded")])


def _cdc_series(outcome: str, product: str) -> str:
    maker = "" if fold(product) == "alltypes" else f"-{fold(product)}"
    return f"cdc{maker}" + ("" if fold(outcome) == "case" else f"-{fold(outcome)}s")


def _cdc_age(text: str) -> str:
    return ALL if fold(text).startswith("allages") else age_band(text)


def _mmwr_week_end(text: str) -> str:
    """American weeks end on Saturday, and the first is the one that holds 4 January."""
    digits = fold(text)
    if not (len(digits) == 6 and digits.isdecimal() and 1 <= int(digits[4:]) <= 53):
        return f"{text}?"
    fourth = np.datetime64(f"{int(digits[:4]):04}-01-04")
    saturday = np.busday_offset(fourth, 0, roll="forward", weekmask="Sat")
    return str(saturday + np.timedelta64(int(digits[4:]) - 1, "W"))


def _doses_by_date(first: str, second: str) -> Plan:
    values = (Value(first, "dose_1"), Value(second, "dose_2"))
    return Plan("vrs_national", ("date",), values, key=Key(region=NATION))


_MHLW_LONG = Plan("mhlw_long", ("Date",), (), _PREFECTURE, COVID)
_OSAKA_BEDS = Plan("osaka_beds", ("日付",), (), key=_OSAKA, severe_definition="osaka")
_MURAYAMA = Plan("murayama", ("week",), (), key=_JAPAN, days_to_week_end=6, weekly=True)

PLANS = (
    replace(_MHLW_LONG, values=(Value("Newly confirmed cases", "cases"),)),
    replace(_MHLW_LONG, values=(Value("Severe cases", "severe"),), severe_definition="prefectural"),
    replace(_MHLW_LONG, values=(Value("Deaths(Cumulative)", "deaths", cumulative=True),)),
    Plan(
        "nhk",
        ("日付",),
        (
            Value("各地の感染者数_1日ごとの発表数", "cases"),
            Value("各地の死者数_1日ごとの発表数", "deaths"),
        ),
        (Label("region", ("都道府県名",), named),),
        COVID,
    ),
    Plan(
        "toyo_keizai",
        ("year", "month", "date"),
        # Its "hospitalized" counts every active case, and is not read.
        (
            Value("testedPositive", "cases", cumulative=True),
            Value("deaths", "deaths", cumulative=True),
            Value("serious", "severe"),
        ),
        (Label("region", ("prefectureNameE",), named),),
        COVID,
        date_format="{}/{}/{}".format,
        severe_definition="prefectural",
    ),
    Plan(
        "tokyo_patients",
        ("公表_年月日",),
        (Value("入院中", "hospitalised"), Value("重症", "severe"), Value("自宅療養", "home")),
        (Label("region", ("都道府県名",), named), Label("part", ("全国地方公共団体コード",))),
        COVID,
        severe_definition="tokyo",
    ),
    Plan(
        "bed_survey",
        ("date",),
        (
            Value("hospitalizedCases", "hospitalised"),
            Value("hospitalizedCasesCap", "beds"),
            Value("severeCases", "severe"),
            Value("severeCasesCap", "severe_beds"),
            Value("atHomeCases", "home"),
            Value("atHotelCasesCap", "hotel_rooms"),
        ),
        (
            Label("region", ("prefJP",), named),
            Label("part", ("hospitalizedCasesMaxPhase", "severeCasesMaxPhase"), _aligned),
        ),
        COVID,
        severe_definition="national",
        left_out_note="data.note.shifted_rows",
        finish=_mended_bed_survey,
    ),
    Plan(
        "osaka_summary",
        ("日付",),
        (Value("陽性人数", "cases"), Value("死亡", "deaths"), Value("退院判明累計", "released")),
        key=_OSAKA,
    ),
    replace(
        _OSAKA_BEDS,
        values=(
            Value("重症入院患者数", "severe"),
            Value("重症病床確保数", "severe_beds"),
            Value("重症病床使用率", "use"),
        ),
    ),
    replace(
        _OSAKA_BEDS,
        values=(
            Value("軽症中等症入院患者数", "mild"),
            Value("軽症中等症病床確保数", "mild_beds"),
            Value("軽症中等症病床使用率", "use"),
        ),
    ),
    Plan(
        "osaka_patients",
        ("報道提供日",),
        (),
        (Label("age", ("年代",), coarse_age), Label("part", ("退院・解除",), lambda _: "")),
        _OSAKA._replace(measure="cases"),
    ),
    Plan(
        "vrs",
        ("date",),
        (Value("count", None),),
        (
            Label("region", ("prefecture",), named),
            Label("age", ("age",), age_band),
            Label("measure", ("status",), dose_number),
            Label("part", ("gender",)),
            Label("part", ("medical_worker",)),
        ),
        Key("dose_1"),
        absent_is_zero=True,
        notes=(message("data.note.no_health_workers"),),
    ),
    _doses_by_date("count_first_shot_general", "count_second_shot_general"),
    _doses_by_date("count_first_or_mid_general", "count_second_or_full_general"),
    Plan(
        "kayano_doses",
        ("date",),
        (
            *(
                Value(f"a{low:02}{low + 9:02}", None, age=f"{low}-{low + 9}")
                for low in range(0, 90, 10)
            ),
            Value("a90", None, age="90+"),
        ),
        (Label("measure", ("status",), dose_number),),
        Key("dose_1", NATION),
    ),
    Plan(
        "google_mobility",
        ("date",),
        (
            Value("retail_and_recreation_percent_change_from_baseline", "mobility"),
            Value("transit_stations_percent_change_from_baseline", "transit"),
        ),
        (
            Label(
                "region",
                ("sub_region_1", "country_region", "sub_region_2", "metro_area"),
                lambda region, country, *smaller: (
                    None if "".join(smaller).strip() else named(region.strip() or country)
                ),
            ),
        ),
    ),
    Plan(
        "capital_weather",
        ("Dates",),
        (Value("Celsius tempereture", "temperature"),),
        (Label("region", ("Prefectures",), named),),
    ),
    replace(
        _MURAYAMA,
        values=(
            Value("unvax_case", "unvaccinated_cases"),
            Value("vax_case", "two_dose_cases"),
            Value("unknown", "unknown_cases"),
            Value("exclusion", "excluded"),
        ),
        notes=(message("data.note.murayama_cases"),),
        finish=_without_excluded,
    ),
    replace(
        _MURAYAMA,
        values=(Value("cumulative", "two_dose_coverage"), Value("vaccine", "rise")),
        labels=(Label("part", ("week",), on_weekday(MONDAY)),),
        left_out_note="data.note.other_weekday",
        notes=(message("data.note.murayama_coverage"),),
    ),
    Plan(
        "cdc",
        ("MMWR week",),
        (
            Value("Unvaccinated with outcome", "unvaccinated_cases"),
            Value("Vaccinated with outcome", "two_dose_cases"),
            Value("Unvaccinated population", "unvaccinated_population"),
            Value("Fully vaccinated population", "two_dose_population"),
        ),
        (
            Label("series", ("outcome", "Vaccine product"), _cdc_series),
            Label("stratum", ("Age group",), _cdc_age),
        ),
        Key(region="United States"),
        date_format=_mmwr_week_end,
        weekly=True,
    ),
)
