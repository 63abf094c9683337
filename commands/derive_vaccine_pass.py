"""`mitooshi derive vaccine-pass`."""

from pathlib import Path

import click

from mitooshi.commands.common import data_option, load_settings


@click.command("vaccine-pass")
@data_option
def vaccine_pass(data: Path | None) -> None:
    """Fit Tokyo's SEIR again, and print it beside models/vaccine_pass/calibration.py's values.

    Needs the public cases, cases by age, patients, doses, mobility and census.
    """
    import numpy as np

    from mitooshi.analyses.inputs import Snapshot
    from mitooshi.analyses.vaccine_pass.derivation import derive_tokyo, solve_anchors
    from mitooshi.datasets.library import Library
    from mitooshi.models.vaccine_pass.calibration import AUTUMN_LEVEL, INFLOW, PASS_EFFECT, TOKYO

    derived = derive_tokyo(Snapshot.of(Library(load_settings(data))))
    ours, stored = (vars(place) | vars(place.rollout) for place in (derived, TOKYO))
    # The anchors belong to the stored calibration, so they are solved on it.
    ours["anchors"], stored["anchors"] = solve_anchors(TOKYO), (INFLOW, AUTUMN_LEVEL, PASS_EFFECT)
    click.echo(f"{'':22}{'derived':>12}{'stored':>12}{'difference':>12}")
    for name in stored:
        if name in ("last_day", "rollout", "days", "waned_at_start"):
            continue
        pairs = list(zip(np.ravel(ours[name]), np.ravel(stored[name]), strict=True))
        for index, (new, old) in enumerate(pairs):
            label = f"{name}[{index}]" if len(pairs) > 1 else name
            difference = f"{new / old - 1:+.1%}" if old else ""
            click.echo(f"{label:22}{new:12.5g}{old:12.5g}{difference:>12}")
