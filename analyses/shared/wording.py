"""How a first sentence names the disease and place that it is about."""

from collections.abc import Sequence

from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import WHOLE, region_label
from mitooshi.datasets.table import DAILY_COVID, UNNAMED
from mitooshi.locales import Message, message

_NAMES = {DAILY_COVID: "covid", "sample": "sample", UNNAMED: "unnamed"}


def disease_name(series: str) -> Message | str:
    """A file that names no disease is called the user's, so that nobody takes it for COVID-19."""
    return message(f"subject.{_NAMES[series]}") if series in _NAMES else series_label(series)


def disease_and_place(series: str, place: Sequence[str]) -> Message | str:
    """What leads a sentence, as in "COVID-19, Osaka". A file with no regions names no place."""
    if tuple(place) in ((), (WHOLE,)):
        return disease_name(series)
    regions = list(map(region_label, place))
    return message("sentinel.subject", disease=disease_name(series), place=regions)


def led_by_disease(series: str, answer: Message) -> Message:
    return message("sentinel.about", disease=disease_name(series), answer=answer)
