"""`mitooshi derive coverage`."""

from pathlib import Path

import click

from mitooshi.commands.common import data_option, load_settings


@click.command()
@data_option
def coverage(data: Path | None) -> None:
    """Fit the stored coverage by age, and print it as models/vaccination/japan.py holds it.

    Needs Kayano et al.'s first doses by age and the 2020 census.
    """
    from mitooshi.analyses.inputs import Snapshot
    from mitooshi.analyses.vaccination.derivation import derive_coverage
    from mitooshi.datasets.library import Library

    thousands, curves = derive_coverage(Snapshot.of(Library(load_settings(data))))
    click.echo("THOUSANDS = {")
    for age, people in thousands.items():
        click.echo(f"    {age}: {people},")
    click.echo("}\nCURVES = {")
    for age, curve in curves.items():
        click.echo(f"    {age}: UptakeCurve{tuple(curve)},")
    click.echo("}")
