"""The OpenAPI description, from the declarations."""

from collections.abc import Iterable
from typing import Any

from analyses.core.declaration import Analysis
from analyses.core.describe import describe
from locales import LANGUAGES
from settings import VERSION

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


_TEXT, _ANY_OBJECT = {"type": "string"}, {"type": "object"}
_SCHEMAS = {
    "Result": _object(
        analysis=_TEXT,
        version=_TEXT,
        kind={"enum": ["scenario", "projection", "forecast", "estimate"]},
        parameters=_ANY_OBJECT,
        data=_object(
            origin={"enum": ["published", "public", "upload", "sample"]},
            sources={"type": "array", "items": _ANY_OBJECT},
        ),
        answer=_TEXT,
        summary=_ANY_OBJECT,
        tables={"type": "object", "additionalProperties": {"type": "array", "items": _ANY_OBJECT}},
        warnings={"type": "array", "items": _TEXT},
    ),
    "Error": _object(error=_TEXT, parameter={"type": ["string", "null"]}),
}


def openapi_document(analyses: Iterable[Analysis[Any]]) -> dict[str, Any]:
    language = query_parameter("lang", {"enum": LANGUAGES, "default": "en"}, "Language of texts.")
    listing = {MEDIA_TYPES["json"]: {"schema": {"type": "array", "items": _ANY_OBJECT}}}
    paths = {
        "/healthz": _get("Whether the server is up", [], {MEDIA_TYPES["json"]: {}}),
        "/api/v1/analyses": _get("Every analysis with its parameters", [language], listing),
    }
    table = query_parameter("table", _TEXT, "One of the result's tables; for CSV, else the first.")
    bom = query_parameter("bom", {"type": "boolean", "default": False}, "A BOM, for Excel.")
    formats = {
        "json": ([table], {"schema": {"$ref": "#/components/schemas/Result"}}),
        "csv": ([table, bom], {}),
        "xlsx": ([], {}),
    }
    for analysis in analyses:
        described = describe(analysis, "en")
        parameters = [*_parameters(analysis, described), language]
        for extension, (options, content) in formats.items():
            paths[f"/api/v1/{analysis.id}.{extension}"] = _get(
                described["question"], parameters + options, {MEDIA_TYPES[extension]: content}
            )
    return {
        "openapi": "3.1.0",
        "info": {"title": "mitooshi", "version": VERSION},
        "servers": [{"url": "../.."}],
        "paths": paths,
        "components": {"schemas": _SCHEMAS},
    }


def query_parameter(name: str, schema: dict[str, Any], description: str) -> dict[str, Any]:
    # Not exploded: a list is written with commas.
    where = {"in": "query", "explode": False}
    return {"name": name, **where, "schema": schema, "description": description}


def _parameters(analysis: Analysis[Any], described: dict[str, Any]) -> list[dict[str, Any]]:
    schemas = analysis.parameters.model_json_schema()["properties"]
    parameters = []
    for parameter in described["parameters"]:
        schema = schemas[parameter["name"]]
        schema = {
            key: value for key, value in schema.items() if value is not None and key != "title"
        }
        parameters.append(query_parameter(parameter["name"], schema, parameter["description"]))
    return parameters


def _get(summary: str, parameters: list[Any], content: dict[str, Any]) -> dict[str, Any]:
    error = {MEDIA_TYPES["json"]: {"schema": {"$ref": "#/components/schemas/Error"}}}
    responses = {
        "200": {"description": "The answer", "content": content},
        "400": {"description": "A bad or unknown parameter, or unusable data", "content": error},
    }
    return {"get": {"summary": summary, "parameters": parameters, "responses": responses}}
