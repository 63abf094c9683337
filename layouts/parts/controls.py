"""Controls, made from the declarations."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from zlib import crc32

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Choice, Day, Domain, Name, Number, Preset, Request, Switch
from mitooshi.analyses.core.specs import ParameterSpec, link_text
from mitooshi.layouts.parts.assumptions import spelt_setting
from mitooshi.layouts.parts.folding import place_of
from mitooshi.layouts.parts.markup import aria, data, element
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

    @property
    def follows_data(self) -> bool:
        """Its choices or its range of days may change with the other settings."""
        spec = self.kind
        is_open = isinstance(spec, Day) or isinstance(getattr(spec, "item", spec), Name)
        return is_open and spec.place != "link"

    def id(self, part: str) -> dict[str, str]:
        return {
            "type": "slider" if part == "slider" else "control",
            "name": self.name,
            "part": part,
        }

    def text(self, suffix: str) -> str:
        return self.translator(self.request.analysis.text_key(f"parameter.{self.name}.{suffix}"))


def controls(request: Request[Any], t: Translator, place: str) -> list[Component]:
    p = request.parameters
    fields = [_Field(request, name, t) for name in p.specs() if place_of(p, name) == place]
    # Where data is only an alternative to a preset, the sliders come before it.
    optional = "region" in request.domains and request.domains["region"].default is None
    fields.sort(key=lambda field: (field.name != "preset", optional and field.name in _OF_DATA))
    return [_control(field) for field in fields]


def control(request: Request[Any], name: str, t: Translator) -> Component:
    return _control(_Field(request, name, t))


def control_shapes(request: Request[Any], t: Translator) -> dict[str, int]:
    """A checksum of what each control offers, for those in which that follows the data."""
    fields = (_Field(request, name, t) for name in request.parameters.specs())
    return {field.name: _shape(field) for field in fields if field.follows_data}


def redrawn_controls(request: Request[Any], t: Translator, mounted: object) -> dict[str, Any]:
    """Those that no longer offer what they did when the page drew them."""
    if not isinstance(mounted, dict):
        return {}
    return {
        name: {"shape": shape, "children": _parts(_Field(request, name, t))}
        for name, shape in control_shapes(request, t).items()
        if mounted.get(name, shape) != shape
    }


def _shape(field: _Field) -> int:
    domain, value = field.domain or Domain(None), field.value
    is_written_in = is_settled(field.request, field.name) or (
        isinstance(value, tuple) and len(value) > 1
    )
    shown = value if is_written_in else isinstance(field.kind, Day) and value is None
    return crc32(ascii([list(domain.choices), domain.days, field.is_optional, shown]).encode())


def is_settled(request: Request[Any], name: str) -> bool:
    """The data leaves nothing to choose."""
    domain, spec = request.domains.get(name), request.parameters.specs()[name]
    return domain is not None and spec.type == "string" and len(domain.choices) < 2


def _control(field: _Field) -> Component:
    facts = data(control=field.name, label=field.text("label"))
    if field.follows_data:
        facts["id"] = f"control-{field.name}"
    return html.Div(_parts(field), className="control", **facts)


def _settled(field: _Field) -> list[Component]:
    """The one choice is still named, since the result is about it."""
    if field.is_optional or field.value is None or field.kind.place == "charts":
        return []
    value = spelt_setting(field.request, field.name, field.value, field.translator)
    return [_heading(field), html.P(value, className="settled")]


def _parts(field: _Field) -> list[Component]:
    kind = field.kind
    if is_settled(field.request, field.name):
        return _settled(field)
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
        parts = [_heading(field), _box(field)]
    if isinstance(kind, Preset):
        parts.append(html.P(field.translator("controls.changed"), className="changed"))
    if kind.place != "charts":
        parts.append(html.P(field.text("help"), className="help"))
    return parts


def _box(field: _Field, keyboard: str = "text", **props: Any) -> Component:
    """Plain text, since a number or date input erases what a Japanese keyboard types."""
    inside: Any = {"inputMode": keyboard, "autoComplete": "off", **data(box="")}
    box: Component = dmc.TextInput(
        id=field.id("box"),
        value=link_text(field.value),
        inputProps=inside,
        **aria(label=field.text("label")),
        **props,
    )
    return box


def _heading(field: _Field, box: Component | None = None) -> Component:
    kind, words = field.kind, list[Any]([field.text("label")])
    if kind.symbol:
        words += [" ", html.Span(kind.symbol, className="symbol")]
    if kind.unit:
        words += [" ", html.Span(field.translator(f"unit.{kind.unit}"), className="unit")]
    return html.Div([html.Span(words, className="label"), box], className="heading")


def _number(field: _Field, kind: Number) -> list[Component]:
    # Not clamped: a number out of range gets a message, never a silent change.
    box = _box(
        field,
        "decimal" if kind.minimum >= 0 else "text",  # A phone's number pad has no minus sign.
        size="xs",
        className="box long" if kind.maximum >= 1e6 or kind.step is None else "box",
    )
    if kind.step is None:
        return [_heading(field, box)]
    marks = [{"value": mark} for mark in kind.marks]
    slider = _slider(field, field.value, kind.minimum, kind.maximum, kind.step, marks)
    return [_heading(field, box), slider]


def _day(field: _Field, kind: Day) -> list[Component]:
    first, last = (field.domain and field.domain.days) or (kind.minimum, kind.maximum)
    # For a pointer alone: a keyboard has the box.
    unseen = {"tabIndex": -1, **aria(hidden="true"), **data(calendar="")}
    calendar = element("input", type="date", min=str(first), max=str(last), **unseen)
    typed = _box(field, size="xs", placeholder=field.translator("controls.date_form"))
    box = html.Div([typed, html.Span(calendar, className="calendar")], className="box date")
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
        placeholder=field.translator("controls.unset"),
        allowDeselect=False,
        clearable=field.is_optional,
        clearButtonProps=aria(label=field.translator("controls.clear")),
        maxDropdownHeight=340,
        nothingFoundMessage=field.translator("controls.nothing_found"),
        **aria(label=field.text("label")),
    )
    return select
