"""`mitooshi run` and `mitooshi list`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mitooshi.commands.common import (
    data_option,
    language_option,
    load_settings,
    progress_bar,
    speak,
    typed,
)
from mitooshi.errors import InputError
from mitooshi.locales import Language, message

if TYPE_CHECKING:
    from mitooshi.analyses.core.exports import Export

FORMATS = ("json", "csv", "xlsx")
# Endings by which another program would open the file, and fail.
_OTHER_FORMATS = (
    "pdf doc docx ppt pptx xls xlsm ods tsv html htm xml png jpg jpeg svg zip gz parquet"
)


@click.command(add_help_option=False)
@click.argument("analysis", metavar="ID_OR_LINK", required=False)
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@data_option
@click.option(
    "--file",
    "files",
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help="A data file of your own. May be repeated.",
)
@click.option(
    "--read",
    "reading",
    multiple=True,
    metavar="NAME=VALUE",
    help="How to read a --file that has two readings. See `mitooshi data add --help`.",
)
@click.option("--format", "form", type=click.Choice(FORMATS), help="Print this, not a summary.")
@click.option("--table", metavar="NAME", help="The table to print.  [default: the first]")
@click.option("--bom", is_flag=True, help="Start a CSV with a BOM, so that Excel reads Japanese.")
@click.option("--labels", is_flag=True, help="Headings and names in words, in the `lang` given.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT",
    help="Write to this file. Its ending stands in for --format.",
)
@click.option("--help", "show_help", is_flag=True, help="Show this, or an analysis's parameters.")
def run(
    analysis: str | None,
    assignments: Sequence[str],
    data: Path | None,
    files: Sequence[Path],
    reading: Sequence[str],
    form: str | None,
    table: str | None,
    bom: bool,
    labels: bool,
    output: Path | None,
    show_help: bool,
) -> None:
    """Run one analysis, named by its id or by a link copied from its page."""
    if analysis is None:
        if not show_help:
            raise InputError(message("error.no_analysis"))
        click.echo(click.get_current_context().get_help())
        return

    from mitooshi.analyses.core.display import take_display
    from mitooshi.analyses.core.exports import Export
    from mitooshi.analyses.core.links import read_address, take_language
    from mitooshi.analyses.registry import find_analysis
    from mitooshi.commands.report import parameter_help
    from mitooshi.datasets.parsing.options import ReadOptions
    from mitooshi.layouts.parts.labelled import labelled
    from mitooshi.runtime.runner import Runner

    analysis_id, given = read_address(analysis)
    given |= typed(assignments)
    speak(language := take_language(given, "en"))
    chosen = find_analysis(analysis_id)
    take_display(given).check_sliders(chosen.parameters)
    if show_help:
        click.echo(parameter_help(chosen, language))
        return
    form = _format(form, output, bom=bom, labels=labels)
    runner = Runner(load_settings(data), files, ReadOptions().updated(typed(reading)))
    if reading and not files:
        raise InputError(message("error.read_without_file"), "read")
    request = runner.prepare(chosen, given)
    with progress_bar(chosen.id) as progress:
        export = Export(request, runner.run(request, progress), language)
    _print(labelled(export) if labels else export, form, table, output, bom=bom)


@click.command("list")
@language_option
def list_analyses(lang: Language) -> None:
    """List the analyses. `mitooshi run ID --help` gives the parameters of one."""
    from mitooshi.analyses.core.describe import describe
    from mitooshi.analyses.registry import ANALYSES

    width = max(map(len, ANALYSES))
    for analysis in ANALYSES.values():
        click.echo(f"{analysis.id:{width}}  {describe(analysis, lang)['question']}")


def _format(form: str | None, output: Path | None, *, bom: bool, labels: bool) -> str | None:
    """The one asked for, or the one that the file's ending names. None is the summary."""
    ending = output.suffix.lower()[1:] if output else ""
    if ending in _OTHER_FORMATS.split():
        raise InputError(message("command.no_format", ending=ending, known=FORMATS), "output")
    if ending in FORMATS and form not in (None, ending):
        raise InputError(message("command.other_format", ending=ending, form=form), "output")
    form = ending if ending in FORMATS else form
    if bom and form != "csv":
        raise InputError(message("command.only_for", option="--bom", forms=["csv"]), "bom")
    if labels and form not in (forms := ("csv", "xlsx")):
        raise InputError(message("command.only_for", option="--labels", forms=forms), "labels")
    return form


def _print(
    export: "Export", form: str | None, table: str | None, output: Path | None, *, bom: bool
) -> None:
    from mitooshi.commands.report import readable

    export.table_name(table)
    if form is None and output is None:
        click.echo(readable(export, table))
    elif form is None:
        _write(f"{readable(export, table)}\n".encode(), output)
    elif form == "xlsx":
        _write(export.xlsx(), output, binary=True)
    else:
        _write(export.csv(table, bom=bom) if form == "csv" else export.json(table) + b"\n", output)
    for warning in export.warnings() if form else ():
        click.echo(warning, err=True)


def _write(content: bytes, output: Path | None, *, binary: bool = False) -> None:
    if output is None:
        if binary and sys.stdout.isatty():
            raise InputError(message("error.workbook_to_terminal"), "output")
        click.echo(content, nl=False)
        return
    try:
        output.write_bytes(content)
    except OSError as error:
        cause = message("error.output", path=str(output), reason=error.strerror)
        raise InputError(cause, "output") from None
