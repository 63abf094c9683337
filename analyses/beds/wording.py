"""What the hospital analyses say of a census."""

from datetime import date

from mitooshi.analyses.inputs import FRESH_DAYS, Census, Place, place_names
from mitooshi.analyses.inputs.census import is_sum
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Message, message


def no_census(census: Census, measures: tuple[str, ...]) -> InputError:
    """A day can be corrected, so is not reported as missing data."""
    place = place_names(census.place)
    if any(map(census.covering, measures)):
        cause = message("hospitals.error.stale", day=census.day, days=FRESH_DAYS, place=place)
        return InputError(cause, "as_of")
    return MissingDataError(message("hospitals.error.no_census", place=place), "hospitalised")


def refuse_more_severe(hospitalised: float, severe: float, day: date) -> None:
    if severe > hospitalised:
        figures = {"severe": f"{severe:,.0f}", "hospitalised": f"{hospitalised:,.0f}"}
        raise InputError(message("hospitals.error.more_severe", day=day, **figures), "severe")


def definition_note(definition: str, place: Place = ()) -> Message:
    """Every result with severe patients names the definition in use."""
    if definition in ("typed", "unstated"):
        return message(f"hospitals.definition.{definition}")
    if definition == "prefectural" and is_sum(place):
        return message("hospitals.definition.summed")
    return message("hospitals.definition.named", definition=message(f"data.severe.{definition}"))
