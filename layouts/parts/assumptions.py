"""The settings behind a result, in words: what it is about, and what was changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from mitooshi.analyses.core import Choice, Parameters, Request, Result
from mitooshi.analyses.core.links import usual_values
from mitooshi.analyses.core.result import origin_message
from mitooshi.analyses.core.specs import ParameterSpec, link_text
from mitooshi.analyses.exploring.wording import parameter_label
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales import Message, message, texts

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
    usual = usual_values(request)
    return [
        (_label(request, name, t), spelt_setting(request, name, value, t))
        for name in ("preset", *_SUBJECT)
        if (value := getattr(request.parameters, name, None)) is not None
        and (request.parameters.specs()[name].place != "link" or value != usual[name])
        and request.parameters.has_effect(name)
    ]


def changes(request: Request[Any], result: Result, t: Translator) -> list[Change]:
    parameters, found = request.parameters, []
    declared = parameters.defaults(getattr(parameters, "preset", None))
    for name, usual in usual_values(request).items():
        kind, chosen = parameters.specs()[name], getattr(parameters, name)
        # Once there is data, a default that is filled in may have come from it.
        as_declared = usual == declared[name] or result.data.origin in ("published", "illustrative")
        if chosen != usual and _is_assumption(name, kind) and parameters.has_effect(name):
            published = usual is not None and as_declared and _is_document(kind.source)
            before, after = (spelt_setting(request, name, value, t) for value in (usual, chosen))
            unit = kind.unit and t(f"unit.{kind.unit}")
            found.append(Change(_label(request, name, t), unit, before, published, after))
    return found


def preset_settings(request: Request[Any], t: Translator) -> list[str]:
    """The assumptions that the preset moves from their defaults, which its name does not tell."""
    parameters, declared = request.parameters, request.parameters.defaults()
    return [
        t(
            "controls.setting",
            label=parameter_label(request.analysis, name),
            value=spelt_setting(request, name, value, t),
        )
        for name, value in parameters.preset_values().items()
        if getattr(parameters, name) == value != declared[name]
        and _is_assumption(name, parameters.specs()[name])
        and parameters.has_effect(name)
    ]


def data_origin(parameters: Parameters, result: Result) -> Message:
    """Where the numbers came from. Typed figures must not pass for a publisher's."""
    origin, declared = origin_message(result.data), parameters.defaults()
    is_mixed = origin.key != "origin.typed" and any(
        kind.place == "form"
        and kind.source == "data"
        and getattr(parameters, name) != declared[name]
        and parameters.has_effect(name)
        for name, kind in parameters.specs().items()
    )
    return message("origin.with_typed", origin=origin) if is_mixed else origin


def _is_assumption(name: str, kind: ParameterSpec) -> bool:
    return name not in _NOT_ASSUMPTIONS and kind.place not in ("charts", "explore")


def _is_document(source: str) -> bool:
    """Only what can be cited has a short citation. Our own choices and fits have none."""
    return f"source.{source}_short" in texts("en")


def _label(request: Request[Any], name: str, t: Translator) -> str:
    return t(request.analysis.text_key(f"parameter.{name}.label"))


def spelt_setting(request: Request[Any], name: str, value: object, t: Translator) -> str:
    domain = request.domains.get(name)
    if value is None:
        return t("brief.not_set")
    if isinstance(value, tuple):
        between = " + " if name == "region" else t("format.list_separator")
        return between.join(spelt_setting(request, name, item, t) for item in value)
    if isinstance(value, bool):
        return t("brief.on" if value else "brief.off")
    if isinstance(value, date):
        return t("brief.day", day=value)
    if isinstance(value, int | float):
        return link_text(value) if name == "random_seed" else f"{value:,.12g}"
    if isinstance(kind := request.parameters.specs()[name], Choice):
        return t(request.analysis.text_key(kind.label_key(name, str(value))))
    if domain and value in domain.choices:
        return t.name(domain.choices[str(value)])
    return t.name(_LABELS.get(name, str)(str(value)))
