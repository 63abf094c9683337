"""The place to drop a file. assets/uploads.js sends it and shows any question."""

from typing import Any, get_args

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS
from mitooshi.layouts.parts.markup import data, element
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales import texts


def upload_form(allowed: bool, t: Translator) -> Component:
    parts: list[Component] = [html.H2(t("data_page.upload.title"))]
    if allowed:
        megabytes = LIMITS["bytes"] // 1_000_000
        limit = data(most_bytes=LIMITS["bytes"], too_large=t("data.limit.bytes", most=megabytes))
        choose = element("input", type="file", multiple=True, **limit)
        folder = element("input", type="file", webkitdirectory="")
        again = html.Button(
            t("data_page.upload.again"),
            className="button",
            hidden=True,
            **data(action="read-again"),
        )
        words: list[Component | str] = [
            html.Strong(t("data_page.upload.drop")),
            t("data_page.upload.forms", most=megabytes),
        ]
        parts += [
            html.Label([*words, choose], className="drop"),
            html.Div(
                [html.Label([t("editions.page.folder"), folder], className="button folder"), again],
                className="row",
            ),
            html.P(t("data_page.upload.privacy"), className="privacy"),
            html.Div(**data(part="upload-report")),
            html.P(role="status", **data(part="upload-status")),
            _reading_options(t),
        ]
    else:
        parts.append(html.P(t("data.store.off")))
    templates = [
        html.A(
            t(f"data.kind.{kind}"),
            href=f"api/v1/templates/{kind}.csv?lang={t.language}",
            download="",
        )
        for kind in TEMPLATE_KINDS
    ]
    parts += [
        html.P([html.Span(t("data_page.upload.templates")), *templates], className="row"),
        html.Div(**data(part="my-uploads")),
    ]
    return html.Section(parts, className="data-section")


def _reading_options(t: Translator) -> Component:
    fields = [
        _option(name, field.annotation, t) for name, field in ReadOptions.model_fields.items()
    ]
    inside = [html.P(t("data_page.upload.options_about")), html.Div(fields)]
    return html.Details([html.Summary(t("data_page.upload.options")), *inside], className="reading")


def _option(name: str, annotation: Any, t: Translator) -> Component:
    def label(value: str) -> str:
        key = f"data_page.choice.{name}.{value}"
        if name == "severe_definition":
            return t(f"data.severe.{value}")
        return t(key if key in texts("en") else f"data.choice.{name}.{value}")

    if values := _values(annotation):
        choices = [html.Option(label(value), value=value) for value in values]
        unset = html.Option(t("data_page.upload.automatic"), value="")
        control = html.Select([unset, *choices], name=name)
    else:
        control = element("input", type="text", name=name)
    # The name is the one that the API, the command and the messages use.
    heading = html.Span([t(f"data_page.option.{name}"), html.Code(name)])
    advice = None if values else html.Span(t(f"data.option.{name}"), className="help")
    return html.Label([heading, control, advice])


def _values(annotation: Any) -> list[str]:
    """The choices of a `Literal` or `bool`, optional or not."""
    if annotation is bool:
        return ["true", "false"]
    if isinstance(annotation, str):
        return [annotation]
    return [value for part in get_args(annotation) for value in _values(part)]
