"""Invented sentinel reports in the publisher's layouts."""

from datetime import date, timedelta

from mitooshi.datasets.regions import PREFECTURES
from mitooshi.locales import texts

from tests.datasets.files import lines

TITLE = "報告数・定点当り報告数、疾病・都道府県別"
NAMES = [texts("ja")[f"region.{name}"] for name in PREFECTURES]


def pair(count, sites):
    return (count, f"{count / sites:.2f}") if count else ("-", "-")


def rows(counts, sites):
    """Every prefecture alike, with a pair for each of `counts`."""
    total = ["総数", *(cell for count in counts for cell in pair(47 * count, 47 * sites))]
    cells = [cell for count in counts for cell in pair(count, sites)]
    return [total, *([name, *cells] for name in NAMES)]


def dated(year, week):
    issued = date.fromisocalendar(year, week, 7) + timedelta(3)
    return [f"{year}年{week:02}週", f"{issued.year}年{issued.month:02}月{issued.day:02}日作成"]


def week_text(year, week, sites=50, **counts):
    counts = counts or {"インフルエンザ": 100}
    header = [["", *(cell for name in counts for cell in (name, ""))]]
    header.append(["", *["報告", "定当"] * len(counts)])
    return lines([TITLE, ""], dated(year, week), *header, *rows(counts.values(), sites))


def year_text(year, counts, sites=50, disease="インフルエンザ"):
    weeks = ["総数", *(f"{week:02}週" for week in range(1, len(counts) + 1))]
    header = [["", *(cell for name in weeks for cell in (name, name))]]
    header.append(["", *["報告", "定当"] * len(weeks)])
    body = rows([sum(counts), *counts], sites)
    return lines(
        [TITLE + "（累積）(総数)", ""], dated(year, len(counts)), [disease], *header, *body
    )
