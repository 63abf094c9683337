"""`mitooshi derive …`: the stored presets, worked out again from the public files."""

import click

from commands.derive_coverage import coverage

derive = click.Group("derive", [coverage], help="Fit a stored preset again from the public files.")
