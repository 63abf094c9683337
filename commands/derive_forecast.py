"""`mitooshi derive forecast`."""

from pathlib import Path
from typing import BinaryIO

import click

from mitooshi.commands.common import data_option, load_settings, progress_bar


@click.command()
@data_option
@click.option(
    "-o",
    "--output",
    type=click.File("wb"),
    metavar="OUT",
    help="Save the weights, as models/forecast/learned/weights.npz holds them.",
)
def forecast(data: Path | None, output: BinaryIO | None) -> None:
    """Train the forecast's networks again, and compare them with the shipped ones.

    Needs the weekly sentinel reports from week 37 of 2012 to the end of 2023.
    """
    import io

    import numpy as np

    from mitooshi.analyses.inputs import Snapshot
    from mitooshi.analyses.rt.training_panels import training_panels
    from mitooshi.datasets.library import Library
    from mitooshi.models.forecast.learned import member
    from mitooshi.models.forecast.learned.training import RECIPES, train_networks

    panels, networks = training_panels(Snapshot.of(Library(load_settings(data)))), []
    with progress_bar("forecast") as progress:
        for network in train_networks(panels, np.random.default_rng(0)):
            networks.append(network)
            progress(len(networks) / len(RECIPES))
    member.save_networks(networks, saved := io.BytesIO())
    if output:
        output.write(saved.getvalue())
        output.flush()
    gap = max(
        np.abs(ours - theirs).max()
        for pair in zip(
            member.load_networks(io.BytesIO(saved.getvalue())),
            member.shipped_networks(),
            strict=True,
        )
        for ours, theirs in zip(*pair, strict=True)
    )
    click.echo(f"Largest difference from the shipped weights: {gap:g}")
