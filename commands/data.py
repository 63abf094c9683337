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
    from mitooshi.datasets.parsing.reader import Reading
    from mitooshi.datasets.storage.uploads import Edition, Mode
    from mitooshi.runtime.runner import Runner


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
@click.option("--to", "upload_id", metavar="ID", help="Add an edition to this data set.")
@click.option(
    "--mode",
    type=click.Choice(("merge", "replace")),
    help="With --to: merge lets the new file win where they overlap.  [default: merge]",
)
@click.option("--preview", is_flag=True, help="Show what would be stored, and store nothing.")
@language_option
def add(
    file: Path,
    options: Sequence[str],
    upload_id: str | None,
    mode: "Mode | None",
    preview: bool,
    lang: Language,
) -> None:
    """Store the counts of files, folders or zips as one data set, and print its id."""
    from mitooshi.datasets.combining.batch import Batch
    from mitooshi.datasets.combining.bundles import files_in
    from mitooshi.datasets.parsing.options import ReadOptions
    from mitooshi.datasets.parsing.reader import file_content

    speak(lang)
    more = [text for text in options if "=" not in text or Path(text).exists()]
    given = typed([text for text in options if text not in more])
    mode = _mode(mode, given.pop("mode", None), upload_id)
    files = [(file_content(path), path.name) for path in files_in([file, *map(Path, more)])]
    batch, runner = Batch(files, ReadOptions().updated(given)), _operators_runner()
    store = runner.library.store
    if upload_id is not None:
        make = store.propose if preview else store.add_edition
        edition = make(_named(upload_id), batch, mode)
        _print_edition(edition, lang)
        name, reading = edition.id, edition.reading
    elif preview:
        name, reading = "", batch.read()
    else:
        upload = store.add_together(batch)
        click.echo(f"id: {upload.id}\ndelete_token: {upload.delete_token}\n")
        name, reading = upload.id, upload.reading
    _print_reading(runner, None if preview else name, reading, lang)


@data.command()
@click.argument("upload_id", metavar="ID")
@language_option
def editions(upload_id: str, lang: Language) -> None:
    """List the editions of a data set."""
    from mitooshi.datasets.sources import dataset_id
    from mitooshi.datasets.storage.uploads import UploadStore
    from mitooshi.runtime.editions import edition_in_words

    speak(lang)
    name = dataset_id(_named(upload_id))
    for number, record in UploadStore(load_settings()).history(name).items():
        click.echo(f"dataset={name}@{number}\n    {edition_in_words(record).text(lang)}")


@data.command()
@click.argument("edition", metavar="ID@EDITION")
@language_option
def restore(edition: str, lang: Language) -> None:
    """Roll back to an earlier edition, by adding a copy of it as the newest."""
    speak(lang)
    if "@" not in edition:
        raise InputError(message("editions.name_one"), "dataset")
    _print_edition(_operators_runner().library.store.restore(_named(edition)), lang)


@data.command()
@click.argument("upload_id", metavar="ID")
@language_option
def remove(upload_id: str, lang: Language) -> None:
    """Delete a data set with all its editions. Links that name it stop working."""
    from mitooshi.datasets.storage.uploads import UploadStore

    speak(lang)
    UploadStore(load_settings()).remove(_named(upload_id))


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


def _named(text: str) -> str:
    return text.removeprefix("dataset=")


def _mode(flag: "Mode | None", assigned: str | None, upload_id: str | None) -> "Mode":
    """`mode=replace` serves as it does in the API."""
    mode = flag or assigned
    if mode not in (None, "merge", "replace") or (mode and upload_id is None):
        raise InputError(message("editions.bad_mode"), "mode")
    return "replace" if mode == "replace" else "merge"


def _operators_runner() -> "Runner":
    """Switching uploads off stops visitors, not whoever runs the server."""
    from mitooshi.runtime.runner import Runner

    return Runner(replace(load_settings(), uploads=True))


def _print_edition(edition: "Edition", language: Language) -> None:
    from mitooshi.runtime.editions import changes_in_words, revision_in_words

    click.echo(f"id: {edition.id}\nedition: {edition.number}\n")
    for sentence in changes_in_words(edition.changes):
        click.echo(sentence.text(language))
    for revision in edition.changes.revisions:
        click.echo(f"    {revision_in_words(revision).text(language)}")
    click.echo()


def _print_reading(runner: "Runner", name: str | None, reading: "Reading", lang: Language) -> None:
    """`name` is None if it has not been stored."""
    from mitooshi.datasets.library.description import describe
    from mitooshi.runtime.overview import understood, usable_analyses

    description = describe(reading)
    for label, fact in understood(description):
        click.echo(f"{label.text(lang)}: {fact.text(lang)}")
    for note in description.notes:
        click.echo(f"! {note.text(lang)}")
    click.echo()
    if name is None:
        click.echo(translate(lang, "editions.nothing_stored"))
        return
    for analysis in usable_analyses(runner, name, description):
        click.echo(f"mitooshi run {analysis.id} dataset={name}")


def _one_line(description: "Description", language: Language) -> str:
    from mitooshi.analyses.core.result import source_message

    kinds = [message(f"data.kind.{kind}") for kind in description.kinds]
    period = {"start": description.start, "end": description.end}
    source = source_message(description.source)
    return translate(language, "command.holding", kinds=kinds, **period, source=source)
