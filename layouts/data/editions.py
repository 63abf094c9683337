"""A data set's editions. assets/my-uploads.js shows the buttons to whoever holds its token."""

from dataclasses import dataclass
from datetime import timedelta, timezone

from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts.markup import data, element
from mitooshi.layouts.parts.translator import Translator
from mitooshi.runtime.editions import History, edition_in_words

_JAPAN = timezone(timedelta(hours=9))


@dataclass(frozen=True)
class NamedUpload:
    id: str
    edition: int
    history: History

    @property
    def is_newest(self) -> bool:
        return self.edition == max(self.history)

    @property
    def name(self) -> str:
        """As links from the data page give it: they follow the newest, if that is on show."""
        return self.id if self.is_newest else f"{self.id}@{self.edition}"


def which_edition(upload: NamedUpload, t: Translator) -> list[Component]:
    if upload.is_newest:
        said = t("editions.page.newest", number=upload.edition)
        return [html.P(said, className="note")] if upload.edition > 1 else []
    said = t("editions.page.earlier", number=upload.edition, newest=max(upload.history))
    newest = html.A(t("editions.page.open_newest"), href=t.link("data", dataset=upload.id))
    return [html.P([said, " ", newest], className="privacy")]


def editions(upload: NamedUpload, may_upload: bool, t: Translator) -> list[Component]:
    parts: list[Component] = []
    if len(upload.history) > 1:
        rows = [_row(upload, number, may_upload, t) for number in reversed(list(upload.history))]
        parts += [html.H3(t("editions.page.title")), html.Ul(rows, className="editions")]
    if may_upload:
        choose = element("input", type="file", multiple=True, **data(adds_to=upload.id))
        words: list[Component | str] = [
            html.Strong(t("editions.page.add")),
            t("editions.page.add_about"),
            choose,
        ]
        parts.append(html.Label(words, className="next-edition for-owner"))
    return parts


def _row(upload: NamedUpload, number: int, may_upload: bool, t: Translator) -> Component:
    record = upload.history[number]
    address = t.link("data", dataset=f"{upload.id}@{number}")
    parts = [html.A(t("editions.page.edition", number=number), href=address)]
    about: list[Component | str] = [t(edition_in_words(record))]
    if isinstance(record, Exception):
        return html.Li([*parts, html.Span(about)])
    if record.saved:
        saved = record.saved.astimezone(_JAPAN).date()
        about.append(html.Small(t("editions.page.saved", saved=saved, last=record.last_day)))
    else:
        about.append(html.Small(t("editions.page.to", last=record.last_day)))
    restore = data(action="restore", upload=upload.id, edition=number)
    button = html.Button(t("editions.page.restore"), className="button for-owner", **restore)
    offered = may_upload and number != max(upload.history)
    return html.Li([*parts, html.Span(about), button if offered else None])
