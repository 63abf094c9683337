"""The settings behind a result, in words: what it is about, and what was changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from mitooshi.analyses.core import Choice, Request, Result
from mitooshi.analyses.core.specs import ParameterSpec, link_text
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales import Message, texts

_SUBJECT = ("series", "region", "as_of")
_LABELS: Mapping[str, Callable[[str], Message | str]] = {
    "series": series_label,
    "region": region_label,
}
_NOT_ASSUMPTIONS = (*_SUBJECT, "dataset", "preset")


@dataclass(frozen=True)
class Change:
    label: str
    unit: str
    usual: str
    published: bool
    """The usual value is a source document's, and not this tool's or the data's."""
    chosen: str


def subject(request: Request[Any], t: Translator) -> list[tuple[str, str]]:
    """The preset, disease, region and day in use, each with its label."""
    return [
        (_label(request, name, t), _spell(request, name, value, t))
        for name in ("preset", *_SUBJECT)
        if (value := getattr(request.parameters, name, None)) is not None
        and request.parameters.specs()[name].place != "link"
        and has_effect(request, name)
    ]


def changes(request: Request[Any], result: Result, t: Translator) -> list[Change]:
    parameters, found = request.parameters, []
    declared = parameters.defaults(getattr(parameters, "preset", None))
    for name, kind in parameters.specs().items():
        usual, chosen = declared[name], getattr(parameters, name)
        # Once there is data, a default that is filled in may have come from it.
        as_declared = usual is not None or result.data.origin == "published"
        if usual is None and name in request.domains:
            usual = request.domains[name].default
        if chosen != usual and _is_assumption(name, kind) and has_effect(request, name):
            published = usual is not None and as_declared and _is_document(kind.source)
            before, after = (_spell(request, name, value, t) for value in (usual, chosen))
            unit = kind.unit and t(f"unit.{kind.unit}")
            found.append(Change(_label(request, name, t), unit, before, published, after))
    return found


def has_effect(request: Request[Any], name: str) -> bool:
    def allows(other: str, allowed: tuple[str, ...]) -> bool:
        value = link_text(getattr(request.parameters, other))
        return value in allowed or (value != "" and "*" in allowed)

    conditions = request.parameters.specs()[name].only_when or {}
    return all(allows(other, allowed) for other, allowed in conditions.items())


def _is_assumption(name: str, kind: ParameterSpec) -> bool:
    return name not in _NOT_ASSUMPTIONS and kind.place not in ("charts", "explore")


def _is_document(source: str) -> bool:
    """Only what can be cited has a short citation. Our own choices and fits have none."""
    return f"source.{source}_short" in texts("en")


def _label(request: Request[Any], name: str, t: Translator) -> str:
    return t(request.analysis.text_key(f"parameter.{name}.label"))


def _spell(request: Request[Any], name: str, value: object, t: Translator) -> str:
    domain = request.domains.get(name)
    if value is None:
        return t("brief.not_set")
    if isinstance(value, tuple):
        between = " + " if name == "region" else t("format.list_separator")
        return between.join(_spell(request, name, item, t) for item in value)
    if isinstance(value, bool):
        return t("brief.on" if value else "brief.off")
    if isinstance(value, date):
        return t("brief.day", day=value)
    if isinstance(value, int | float):
        return link_text(value) if name == "random_seed" else f"{value:,.12g}"
    if isinstance(request.parameters.specs()[name], Choice):
        return t(request.analysis.text_key(f"parameter.{name}.choice.{value}"))
    if domain and value in domain.choices:
        return t.name(domain.choices[str(value)])
    return t.name(_LABELS.get(name, str)(str(value)))
