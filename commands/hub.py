"""`mitooshi hub`."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import click

from mitooshi.commands.common import data_option, load_settings, speak, typed
from mitooshi.errors import InputError
from mitooshi.locales import message


@click.command()
@click.argument("tasks", type=click.File("rb"))
@click.argument("locations", type=click.File("rb"))
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@data_option
@click.option(
    "--file",
    "files",
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help="Your counts.",
)
@click.option(
    "--read", "reading", multiple=True, metavar="NAME=VALUE", help="As in `mitooshi run`."
)
@click.option("--target", help="The hub's target, if it has several for counts.")
@click.option("--skip-unknown", is_flag=True, help="Leave out regions that the hub lacks.")
@click.option(
    "-o",
    "--output",
    type=click.File("wb"),
    default="-",
    metavar="OUT",
    help="The CSV file to write.",
)
def hub(
    tasks: BinaryIO,
    locations: BinaryIO,
    assignments: Sequence[str],
    data: Path | None,
    files: Sequence[Path],
    reading: Sequence[str],
    target: str | None,
    skip_unknown: bool,
    output: BinaryIO,
) -> None:
    """Write the forecast of every region for a hubverse forecast hub.

    TASKS is the hub's tasks.json, and LOCATIONS its table of locations. NAME=VALUE are the
    parameters of `forecast`.
    """
    from mitooshi.analyses.core.links import take_language
    from mitooshi.analyses.rt.forecast import FORECAST
    from mitooshi.analyses.rt.hub import Hub, location_codes, submission
    from mitooshi.datasets.parsing.options import ReadOptions
    from mitooshi.runtime.runner import Runner

    given = {"region": "all"} | typed(assignments)
    speak(language := take_language(given, "en"))
    rules = Hub.parse(tasks.read(), tasks.name)
    codes = location_codes(_rows(locations), locations.name)
    runner = Runner(load_settings(data), files, ReadOptions().updated(typed(reading)))
    request = runner.prepare(FORECAST, given)
    result = runner.run(request)
    if result.data.origin == "sample":
        raise InputError(message("hub.error.simulated"), "file")
    made = submission(result.tables["quantiles"], rules, codes, target, skip_unknown=skip_unknown)
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(made.table)
    writer.writerows(zip(*(column.tolist() for column in made.table.values()), strict=True))
    output.write(text.getvalue().encode())
    notes = [message("hub.note.model", model=request.parameters.model), *result.warnings]
    if made.left_out:
        notes.append(message("hub.note.left_out", regions=made.left_out))
    for note in notes:
        click.echo(note.text(language), err=True)


def _rows(file: BinaryIO) -> list[dict[str, str]]:
    try:
        header, *rows = filter(
            None, csv.reader(io.StringIO(file.read().decode("utf-8-sig"), newline=None))
        )
        return [dict(zip(map(str.strip, header), row, strict=True)) for row in rows]
    except (ValueError, csv.Error):
        raise InputError(message("hub.error.locations", path=file.name), "locations") from None
