"""What makes a first sentence true alone: its disease, its place and its provisos."""

from collections.abc import Sequence
from functools import reduce

from mitooshi.analyses.inputs import place_names
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import WHOLE, region_label
from mitooshi.datasets.table import DAILY_COVID, UNNAMED
from mitooshi.locales import Language, Message, message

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


def led_by_origin(origin: str, answer: Message) -> Message:
    """For doses and the like, whose files name no disease: the public ones are of COVID-19."""
    series = {"public": DAILY_COVID, "published": DAILY_COVID, "sample": "sample"}.get(origin)
    return led_by_disease(series, answer) if series else answer


def place_with_disease(series: str, place: Sequence[str]) -> Message | list[Message | str]:
    """For the middle of a sentence, as in "Osaka (COVID-19)"."""
    if series == UNNAMED and tuple(place) in ((), (WHOLE,)):
        return place_names(place)
    known = series in ("sample", UNNAMED)
    disease = message(f"subject.inside.{series}") if known else disease_name(series)
    return message("subject.place_with_disease", place=place_names(place), disease=disease)


def with_provisos(answer: Message, *provisos: Message) -> Message:
    """Join on what a reader must not miss, so that it is quoted with the answer."""
    if not provisos:
        return answer
    joined = reduce(lambda a, b: message("subject.provisos", first=a, second=b), provisos)
    return message("subject.proviso", answer=_Clause(answer.key, answer.values), proviso=joined)


class _Clause(Message):
    """A sentence without its full stop."""

    def text(self, language: Language) -> str:
        return super().text(language).rstrip(".。")
