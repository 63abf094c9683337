"""Age bands as tables spell them, and as a reader sees them."""

import re

from mitooshi.datasets.ages import age_bounds
from mitooshi.locales import Message, message
from mitooshi.models.vaccination.ages import Band


def band_name(band: Band) -> str:
    return f"{band[0]}+" if band[1] is None else f"{band[0]}-{band[1]}"


def age_label(name: str) -> Message | str:
    """Any text that is not a band stays as it is."""
    if months := re.fullmatch(r"(\d+)-(\d+)m", name):
        return message("data.age.months", youngest=months[1], oldest=months[2])
    band = age_bounds(name)
    if band is None or band[0] == band[1]:
        return name
    if band[1] is None:
        return message("immunity.age.open", youngest=band[0])
    return message("immunity.age.closed", youngest=band[0], oldest=band[1])


def age_words(band: str) -> Message | str:
    """The same, but a single year of age has its unit too."""
    return message("bulletin.age", years=band) if band.isdigit() else age_label(band)
