"""What an edition changed, and a data set's history, for every entry point."""

from collections.abc import Mapping, Sequence
from typing import Any

from mitooshi.datasets.combining.changes import Changes, Revision
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import WHOLE, region_label
from mitooshi.datasets.storage.upload_format import EditionRecord
from mitooshi.datasets.table import ALL, UNNAMED
from mitooshi.errors import ReportedError
from mitooshi.locales import Language, Message, message
from mitooshi.runtime.overview import some_names

History = Mapping[int, EditionRecord | ReportedError]


def changes_in_words(changes: Changes) -> list[Message]:
    dates, said = changes.added_dates, []
    if len(dates) == 1:
        said.append(message("editions.change.date", date=dates[0]))
    elif dates:
        said.append(
            message("editions.change.dates", number=len(dates), first=dates[0], last=dates[-1])
        )
    for name in ("added", "revised", "removed"):
        if number := getattr(changes, name):
            said.append(message(f"editions.change.{name}", number=number))
    lists: Mapping[str, Sequence[Message | str]] = {
        "regions": list(map(region_label, changes.added_regions)),
        "series": list(map(series_label, changes.added_series)),
        "unreported": list(map(region_label, changes.unreported_regions)),
    }
    for name, labels in lists.items():
        if labels:
            said.append(message(f"editions.change.{name}", names=some_names(labels)))
    return said or [message("editions.change.nothing")]


def revision_in_words(revision: Revision) -> Message:
    key = revision.key
    what: list[Message | str] = [] if key.region == WHOLE else [region_label(key.region)]
    what += [] if key.series == UNNAMED else [series_label(key.series)]
    what += [part for part in (key.age, key.stratum) if part != ALL]
    what.append(message(f"data.measure.{key.measure}"))
    before, after = (
        message("editions.change.hidden") if value is None else f"{value:,.10g}"
        for value in (revision.before, revision.after)
    )
    values = {"date": revision.day, "what": what, "before": before, "after": after}
    return message("editions.change.revision", **values)


def changes_json(changes: Changes, language: Language) -> dict[str, Any]:
    return {
        "added": changes.added,
        "revised": changes.revised,
        "removed": changes.removed,
        "added_dates": changes.added_dates,
        "revisions": [
            {
                "date": revision.day,
                **revision.key._asdict(),
                "before": revision.before,
                "after": revision.after,
                "text": revision_in_words(revision).text(language),
            }
            for revision in changes.revisions
        ],
        "changes": [sentence.text(language) for sentence in changes_in_words(changes)],
    }


def edition_in_words(record: EditionRecord | ReportedError) -> Message:
    if isinstance(record, ReportedError):
        return record.message
    counts = {"added": record.added, "revised": record.revised, "removed": record.removed}
    return message(f"editions.made.{record.mode}", name=record.name, of=record.restores, **counts)


def history_json(history: History, language: Language) -> list[dict[str, Any]]:
    shown = ("name", "mode", "saved", "last_day", "added", "revised", "removed", "restores")
    return [
        {"edition": number, "text": edition_in_words(record).text(language)}
        | {name: getattr(record, name, None) for name in shown}
        for number, record in history.items()
    ]
