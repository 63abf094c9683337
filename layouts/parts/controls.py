"""Controls, made from the declarations."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Choice, Day, Domain, Integer, Number, Preset, Request, Switch
from mitooshi.analyses.core.specs import ParameterSpec, link_text
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.translator import Translator

_OF_DATA = ("series", "region", "as_of")
_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class _Field:
    request: Request[Any]
    name: str
    translator: Translator

    @property
    def kind(self) -> ParameterSpec:
        kind: ParameterSpec = self.request.analysis.parameters.specs()[self.name]
        return kind

    @property
    def value(self) -> Any:
        return getattr(self.request.parameters, self.name)

    @property
    def domain(self) -> Domain | None:
        return self.request.domains.get(self.name)

    @property
    def is_optional(self) -> bool:
        if self.domain:
            return self.domain.default is None
        return (
            self.kind.place == "explore" and self.request.parameters.defaults()[self.name] is None
        )

    def id(self, part: str) -> dict[str, str]:
        return {
            "type": "slider" if part == "slider" else "control",
            "name": self.name,
            "part": part,
        }

    def text(self, suffix: str) -> str:
        return self.translator(self.request.analysis.text_key(f"parameter.{self.name}.{suffix}"))


def controls(request: Request[Any], t: Translator, place: str) -> list[Component]:
    kinds = request.analysis.parameters.specs()
    fields = [_Field(request, name, t) for name, kind in kinds.items() if kind.place == place]
    # Where data is only an alternative to a preset, the sliders come before it.
    optional = "region" in request.domains and request.domains["region"].default is None
    fields.sort(key=lambda field: (field.name != "preset", optional and field.name in _OF_DATA))
    return [_control(field) for field in fields if not _is_settled(field)]


def control(request: Request[Any], name: str, t: Translator) -> Component:
    return _control(_Field(request, name, t))


def link_state(request: Request[Any], given: dict[str, str]) -> dict[str, Any]:
    """What the script needs in order to keep the address in step with the controls."""
    parameters = request.parameters
    defaults = parameters.defaults(getattr(parameters, "preset", None))
    declared, state = parameters.defaults(), {}
    for name, kind in parameters.specs().items():
        value, default = link_text(getattr(parameters, name)), defaults[name]
        if name == "dataset":  # As given, since the request has its edition spelt out.
            value = given.get(name, value)
        if default is None and name in request.domains:
            default = request.domains[name].default
        # A data set or disease stays in the address if it was named there, and only then.
        named = kind.rebuilds and defaults[name] is None
        state[name] = {
            "type": kind.type,
            "value": value,
            "default": ("" if name in given else value) if named else link_text(default),
            "optional": defaults[name] is None,
            "rebuilds": kind.rebuilds,
            "carried": kind.carried,
            "place": kind.place,
            "preset": defaults[name] != declared[name],
            "outlastsPreset": kind.place == "explore"
            or (kind.carried and not _presets_replace(parameters.specs(), name)),
        }
    return state


def data_defaults(request: Request[Any]) -> dict[str, str]:
    """The defaults that come from the data. Some follow other settings, such as the region."""
    parameters = request.parameters
    declared, kinds = parameters.defaults(getattr(parameters, "preset", None)), parameters.specs()
    return {
        name: link_text(domain.default)
        for name, domain in request.domains.items()
        if name in kinds and declared[name] is None and not kinds[name].rebuilds
    }


def _presets_replace(kinds: Mapping[str, ParameterSpec], name: str) -> bool:
    preset = kinds.get("preset")
    return not isinstance(preset, Preset) or any(name in each for each in preset.values.values())


def _is_settled(field: _Field) -> bool:
    """The data leaves nothing to choose."""
    return (
        field.domain is not None and field.kind.type == "string" and len(field.domain.choices) < 2
    )


def _control(field: _Field) -> Component:
    kind = field.kind
    if isinstance(kind, Switch):
        identity = {"type": "switch", "name": field.name}
        parts = [dmc.Switch(id=identity, checked=field.value, label=field.text("label"))]
    elif isinstance(kind, Number):
        parts = _number(field, kind)
    elif isinstance(kind, Day):
        parts = _day(field, kind)
    elif isinstance(kind, Choice):
        keys = {choice: kind.label_key(field.name, choice) for choice in kind.choices}
        options = {
            choice: field.translator(field.request.analysis.text_key(key))
            for choice, key in keys.items()
        }
        parts = [_heading(field), _select(field, options)]
    elif field.domain and field.domain.choices:
        parts = [_heading(field), _select(field, _data_options(field, field.domain), search=True)]
    else:
        label = aria(label=field.text("label"))
        box = dmc.TextInput(id=field.id("box"), value=link_text(field.value), **label)
        parts = [_heading(field), box]
    if isinstance(kind, Preset):
        parts.append(html.P(field.translator("controls.changed"), className="changed"))
    if kind.place != "charts":
        parts.append(html.P(field.text("help"), className="help"))
    return html.Div(parts, className="control", **data(control=field.name, when=kind.conditions()))


def _heading(field: _Field, box: Component | None = None) -> Component:
    kind, words = field.kind, list[Any]([field.text("label")])
    if kind.symbol:
        words += [" ", html.Span(kind.symbol, className="symbol")]
    if kind.unit:
        words += [" ", html.Span(field.translator(f"unit.{kind.unit}"), className="unit")]
    return html.Div([html.Span(words, className="label"), box], className="heading")


def _number(field: _Field, kind: Number) -> list[Component]:
    # Not clamped: a number out of range gets a message, never a silent change.
    box = dmc.NumberInput(
        id=field.id("box"),
        value="" if field.value is None else field.value,
        step=kind.step or 1,
        allowDecimal=not isinstance(kind, Integer),
        allowedDecimalSeparators=["."],
        hideControls=True,
        size="xs",
        className="box long" if kind.maximum >= 1e6 or kind.step is None else "box",
        **aria(label=field.text("label")),
    )
    if kind.step is None:
        return [_heading(field, box)]
    marks = [{"value": mark} for mark in kind.marks]
    slider = _slider(field, field.value, kind.minimum, kind.maximum, kind.step, marks)
    return [_heading(field, box), slider]


def _day(field: _Field, kind: Day) -> list[Component]:
    first, last = (field.domain and field.domain.days) or (kind.minimum, kind.maximum)
    box = dmc.TextInput(
        id=field.id("box"),
        value=link_text(field.value),
        inputProps={"type": "date", "min": str(first), "max": str(last)},
        size="xs",
        className="box date",
        **aria(label=field.text("label")),
    )
    if field.value is None:
        return [_heading(field, box)]
    value, low, high = ((day - _EPOCH).days for day in (field.value, first, last))
    return [_heading(field, box), _slider(field, value, low, high, 1, [])]


def _slider(
    field: _Field, value: float | None, low: float, high: float, step: float, marks: list[Any]
) -> Component:
    slider: Component = dmc.Slider(
        id=field.id("slider"),
        value=low if value is None else value,
        min=low,
        max=high,
        step=step,
        marks=marks,
        label=None,
        updatemode="drag",
        thumbLabel=field.text("label"),
        size="sm",
        thumbSize=18,
    )
    return slider


def _data_options(field: _Field, domain: Domain) -> dict[str, str]:
    options = {value: field.translator.name(label) for value, label in domain.choices.items()}
    if isinstance(field.value, tuple) and len(field.value) > 1:  # A sum that the link asked for.
        names = " + ".join(options.get(part, part) for part in map(str, field.value))
        return {link_text(field.value): names} | options
    return options


def _select(field: _Field, options: dict[str, str], *, search: bool = False) -> Component:
    select: Component = dmc.Select(
        id=field.id("select"),
        value=link_text(field.value) or None,
        data=[{"value": value, "label": label} for value, label in options.items()],
        searchable=search,
        clearSearchOnFocus=search,
        placeholder=field.translator("controls.unset"),
        allowDeselect=False,
        clearable=field.is_optional,
        clearButtonProps=aria(label=field.translator("controls.clear")),
        maxDropdownHeight=340,
        nothingFoundMessage=field.translator("controls.nothing_found"),
        **aria(label=field.text("label")),
    )
    return select
