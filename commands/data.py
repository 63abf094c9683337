"""`mitooshi data …`: the public files and the stored uploads."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mitooshi.commands.common import (
    data_option,
    language_option,
    load_settings,
    speak,
    typed,
)
from mitooshi.commands.download import download
from mitooshi.errors import (
    InputError,
    ReportedError,
)
from mitooshi.locales import Language, message, translate

if TYPE_CHECKING:
    from mitooshi.datasets.library.description import Description


@click.group(commands=[download])
def data() -> None:
    """Download the public files, and manage your own."""


@data.command("list")
@data_option
@language_option
def list_data(data: Path | None, lang: Language) -> None:
    """Show the files in view, the public ones still to download, and every stored upload."""
    from mitooshi.datasets.library import Library
    from mitooshi.datasets.library.description import describe

    speak(lang)
    library = Library(load_settings(data))
    inventory = library.inventory()
    for held in inventory.holdings:
        about = _one_line(held.description, lang) if held.description else ""
        click.echo(f"{held.name}\n    {held.problem.text(lang) if held.problem else about}")
    for file in inventory.absent_files:
        click.echo(f"{file.name}\n    {translate(lang, 'data_page.absent')}")
    for upload_id in library.store.ids():
        try:
            description = describe(library.store.load(upload_id))
            about = f"{description.source.name}: {_one_line(description, lang)}"
        except ReportedError as error:
            about = error.message.text(lang)
        click.echo(f"dataset={upload_id}\n    {about}")


class _WithReadingOptions(click.Command):
    def format_epilog(self, _: click.Context, formatter: click.HelpFormatter) -> None:
        from mitooshi.datasets.parsing.options import ReadOptions

        with formatter.section("Names, for a file that can be read in two ways"):
            names = ReadOptions.model_fields
            formatter.write_dl([(name, translate("en", f"data.option.{name}")) for name in names])


@data.command(cls=_WithReadingOptions)
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("options", metavar="[FILE]... [NAME=VALUE]...", nargs=-1)
@language_option
def add(file: Path, options: Sequence[str], lang: Language) -> None:
    """Store a file's counts, and print the id by which links and commands name them.

    Several weekly sentinel reports are stored as one series.
    """
    from mitooshi.datasets.library.description import describe
    from mitooshi.datasets.parsing.options import ReadOptions
    from mitooshi.datasets.parsing.reader import file_content
    from mitooshi.datasets.storage.uploads import UploadStore
    from mitooshi.runtime.overview import fed_by, understood

    speak(lang)
    # Switching uploads off stops visitors, not whoever runs the server.
    store = UploadStore(replace(load_settings(), uploads=True))
    more = [text for text in options if "=" not in text and Path(text).is_file()]
    files = [(file_content(path), path.name) for path in (file, *map(Path, more))]
    given = typed([text for text in options if text not in more])
    upload = store.add_together(files, ReadOptions().updated(given))
    description = describe(upload.reading)
    click.echo(f"id: {upload.id}\ndelete_token: {upload.delete_token}\n")
    for label, fact in understood(description):
        click.echo(f"{label.text(lang)}: {fact.text(lang)}")
    for note in description.notes:
        click.echo(f"! {note.text(lang)}")
    click.echo()
    for analysis in fed_by(set(description.kinds)):
        click.echo(f"mitooshi run {analysis.id} dataset={upload.id}")


@data.command()
@click.argument("upload_id", metavar="ID")
@language_option
def remove(upload_id: str, lang: Language) -> None:
    """Delete a stored upload. Links that name it stop working."""
    from mitooshi.datasets.storage.uploads import UploadStore

    speak(lang)
    UploadStore(load_settings()).remove(upload_id.removeprefix("dataset="))


@data.command()
@click.argument("kind")
@language_option
def template(kind: str, lang: Language) -> None:
    """Print an example CSV to fill in: cases, census, doses, status, variants or drivers."""
    from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS
    from mitooshi.datasets.parsing.templates import template as example

    speak(lang)
    if kind not in TEMPLATE_KINDS:
        expected = message("expected.choice", choices=TEMPLATE_KINDS)
        raise InputError(message("error.value", name="KIND", value=kind, expected=expected))
    click.echo(example(kind, lang), nl=False)


def _one_line(description: "Description", language: Language) -> str:
    from mitooshi.analyses.core.result import source_message

    kinds = [message(f"data.kind.{kind}") for kind in description.kinds]
    period = {"start": description.start, "end": description.end}
    source = source_message(description.source)
    return translate(language, "command.holding", kinds=kinds, **period, source=source)
