"""The bulletin as a document, in the order of a prefecture's 週報."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from mitooshi.analyses.core import Result, where
from mitooshi.analyses.inputs import place_names
from mitooshi.analyses.sentinel.bulletin_parameters import BulletinParameters
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.sources import publisher_label
from mitooshi.layouts.parts.document.model import Document, Part, Text
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.sentinel import bulletin_figures as figures
from mitooshi.locales import texts

_BEFORE_REIWA = 2018


def bulletin_document(p: BulletinParameters, result: Result, t: Translator) -> Document:
    place = t("bulletin.text", text=place_names(p.region))
    title = p.title or t("bulletin.document.title", place=place)
    week, is_sample = _week(t, result), result.data.origin == "sample"
    byline = [Text(line, "byline") for line in (week, p.issuer) if line]
    byline += [Text(t("bulletin.document.simulated"), "lead")] * is_sample
    sections = {
        "overview": list(_overview(p, result, t)),
        "notifiable": list(_notifiable(result, t)) if p.with_notifiable else [],
        "sentinel": list(_sentinel(result, t)) if p.with_sentinel else [],
        "topics": list(_topics(p, result, t)),
        "districts": list(_districts(result, t, place)) if p.with_districts else [],
        "notes": list(_notes(result, t)),
    }
    parts: list[Part] = [Text(title, "title"), *byline]
    for number, name in enumerate(filter(sections.get, sections), 1):
        heading = t("bulletin.document.heading", number=number, name=t(f"bulletin.section.{name}"))
        parts += [Text(heading, "heading"), *sections[name]]
    if p.with_press_release and result.summary["press_release"]:
        parts += _press_release(result, t, byline)
    footer = "  ".join([title, week, *[t("origin.sample")] * is_sample])
    return Document(f"{title} {week}", p.issuer or "", t.language, footer, parts)


def _week(t: Translator, result: Result) -> str:
    def short(day: date) -> str:
        month = texts(t.language)["format.months"].split()[day.month - 1]
        return t("bulletin.document.day", month=month, day=day.day)

    last, year, week = (result.summary[name] for name in ("date", "year", "week"))
    # 2019 began in the era before.
    era = t("bulletin.document.era", year=year - _BEFORE_REIWA) if year > 2019 else ""
    days = {"first": short(last - timedelta(6)), "last": short(last)}
    return t("bulletin.document.week", year=year, era=era * (t.language == "ja"), week=week, **days)


def _paragraphs(text: str) -> list[Text]:
    return [Text(line) for line in text.splitlines() if line.strip()]


def _overview(p: BulletinParameters, result: Result, t: Translator) -> Iterator[Part]:
    yield Text(t(result.answer), "lead")
    if p.with_comments:
        yield from _paragraphs(t(result.findings["comments"]))


def _cautions(result: Result, t: Translator, **reworded: str) -> Iterator[Text]:
    """The warnings that concern a reader, worded for one. The rest are for the officer."""
    for warning in result.warnings:
        for name, key in reworded.items():
            if warning.key == key:
                yield Text(t(f"bulletin.note.{name}", **warning.values), "note")


def _notifiable(result: Result, t: Translator) -> Iterator[Part]:
    if table := result.tables.get("notifiable"):
        yield figures.notifiable_table(t, table)
        yield Text(t("bulletin.note.notifiable"), "note")
        if years := int(table["baseline_years"].max()):
            yield Text(t("bulletin.note.limit", years=years), "note")
        yield from _cautions(result, t, low_years="notifiable.warning.low_years")


def _sentinel(result: Result, t: Translator) -> Iterator[Part]:
    yield figures.sentinel_table(t, result)
    yield Text(t("bulletin.note.sentinel"), "note")
    keys = {name: f"this-week.warning.{name}" for name in ("holiday", "undecided")}
    yield from _cautions(result, t, **keys)
    yield from _undecided_parts(result, t)


def _undecided_parts(result: Result, t: Translator) -> Iterator[Text]:
    table = result.tables["diseases"]
    if names := list(map(series_label, table["series"][table["undecided"] > 0].tolist())):
        yield Text(t("bulletin.note.undecided_parts", names=names), "note")


def _topics(p: BulletinParameters, result: Result, t: Translator) -> Iterator[Part]:
    seasons = result.tables.get("seasons")
    for series in dict.fromkeys(seasons["series"].tolist() if seasons else ()):
        ages, parts = where(result.tables["ages"], series=series), list[Part]()
        if p.with_seasons:
            parts.append(Text(t(result.findings[f"seasons:{series}"])))
            parts.append(figures.seasons_plot(t, result, series))
        if p.with_ages and np.nansum(ages["cases"]) > 0:
            parts += [figures.ages_plot(t, ages, series), figures.ages_table(t, ages, series)]
        if parts:
            yield from (Text(t.name(series_label(series)), "subheading"), *parts)


def _districts(result: Result, t: Translator, place: str) -> Iterator[Part]:
    for table in figures.district_tables(t, result, place):
        yield from (table, Text(t("bulletin.note.marks"), "note"))


def _notes(result: Result, t: Translator) -> Iterator[Part]:
    levels = [
        t(
            "bulletin.note.level",
            disease=series_label(row["series"]),
            levels=" / ".join(
                f"{row[name]:g}"
                for name in ("warning_level", "warning_end_level", "advisory_level")
                if row[name] > 0
            ),
        )
        for row in figures.rows_of(result.tables["diseases"])
        if row["warning_level"] > 0
    ]
    notes = [t("bulletin.note.provisional")]
    if rule := result.findings.get("rule"):
        notes += [t("bulletin.note.rule", rule=rule), t("bulletin.note.levels", levels=levels)]
    publishers = dict.fromkeys(filter(None, (source.publisher for source in result.data.sources)))
    if publishers and result.data.origin != "sample":
        notes.append(t("bulletin.note.source", names=list(map(publisher_label, publishers))))
    yield from (Text(note, "note") for note in notes)
    yield from _cautions(result, t, sites="this-week.warning.sites")


def _press_release(result: Result, t: Translator, byline: list[Text]) -> Iterator[Part]:
    yield Text(t("bulletin.section.press"), "title", new_page=True)
    yield from byline
    yield Text(t(result.findings["press_title"]), "heading")
    yield from _paragraphs(t(result.findings["press_release"]))
    if table := figures.crossings_table(t, result):
        yield table
    yield Text(t("bulletin.press.draft"), "note")
