"""The controls for comparing, for what matters and for asking backwards.

assets/exploring.js lists the pins and reads the ranges.
"""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring.declaration import Span
from mitooshi.analyses.exploring.explorable import Explorable
from mitooshi.analyses.exploring.parameters import ExploreOptions
from mitooshi.analyses.exploring.question import assumptions
from mitooshi.analyses.exploring.wording import parameter_label
from mitooshi.layouts.parts.controls import control
from mitooshi.layouts.parts.markup import aria, data, element
from mitooshi.layouts.parts.translator import Translator


def tools(analysis: Explorable[Any], request: Request[Any], t: Translator) -> list[Component]:
    asked = ExploreOptions.of(request.parameters, analysis.exploration)
    panels: dict[str, list[Component]] = {
        "compare": _compare(t),
        "matters": [control(request, "tornado", t), *_ranges(analysis, request, asked, t)],
        "backwards": [
            html.P(t("exploring.tools.backwards_help"), className="help"),
            control(request, "solve_for", t),
        ],
    }
    buttons = [
        html.Button(
            t(f"exploring.tools.{name}"),
            className="button",
            **aria(expanded="false"),
            **data(action="tool", opens=name),
        )
        for name in panels
    ]
    bodies = [html.Div(parts, hidden=True, **data(tool=name)) for name, parts in panels.items()]
    shared = [control(request, name, t) for name in ("outcome", "limit")]
    bodies.append(html.Div(shared, className="tool-row", hidden=True, **data(tool="shared")))
    parts = [html.Div(buttons, className="tool-row"), html.Div(bodies, className="tool-body")]
    return [html.Section(parts, className="tools", **aria(label=t("exploring.tools.title")))]


def _compare(t: Translator) -> list[Component]:
    name = element("input", type="text", maxLength=40, **data(part="pin-name"))
    pin = html.Button(t("exploring.tools.pin"), className="button", **data(action="pin"))
    return [
        html.P(t("exploring.tools.compare_help"), className="help"),
        html.Div([html.Label([t("exploring.tools.name"), name]), pin], className="tool-row"),
        html.P(className="help", role="status", **data(part="pin-status")),
        html.Ul(className="pins", **data(part="pins")),
    ]


def _ranges(
    analysis: Explorable[Any], request: Request[Any], asked: ExploreOptions, t: Translator
) -> list[Component]:
    """A number with no effect now gets a hidden row, since a switch may give it one."""
    plausible = assumptions(analysis.exploration, request.parameters)

    def row(name: str) -> Component:
        span = plausible.get(name)
        usual = (span.low, span.high) if isinstance(span, Span) else (None, None)
        label = parameter_label(analysis, name)
        tick = element("input", type="checkbox", defaultChecked=name in asked.ranges)
        low, high = (
            element(
                "input",
                **{"type": "text", "inputMode": "decimal", "defaultValue": link_text(value)},
                **aria(label=t(f"exploring.tools.{end}", label=label)),
            )
            for end, value in zip(("low", "high"), asked.ranges.get(name, usual), strict=True)
        )
        parts = [html.Label([tick, t(label)]), low, html.Span("–"), high]
        return html.Div(parts, **data(range=name))

    rows = html.Div(list(map(row, analysis.exploration.numbers)), className="range-rows")
    about = html.P(t("exploring.tools.ranges_help"), className="help")
    return [html.Fieldset([html.Legend(t("parameter.ranges.label")), about, rows])]
