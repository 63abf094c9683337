"""`mitooshi derive …`: the stored presets, worked out again from the public files."""

import click

from mitooshi.commands.derive_coverage import coverage
from mitooshi.commands.derive_forecast import forecast
from mitooshi.commands.derive_vaccine_pass import vaccine_pass

derive = click.Group(
    "derive",
    [coverage, forecast, vaccine_pass],
    help="Fit a stored preset again from the public files.",
)
