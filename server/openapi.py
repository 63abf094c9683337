"""The OpenAPI description, from the declarations."""

from collections.abc import Iterable
from http import HTTPStatus
from typing import Any

from pydantic import BaseModel

from mitooshi.analyses.core.declaration import Analysis
from mitooshi.analyses.core.describe import describe
from mitooshi.analyses.core.exports import MEDIA_TYPES
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS
from mitooshi.layouts.documents import DOCUMENT_TYPES, DOCUMENTS
from mitooshi.locales import LANGUAGES, translate
from mitooshi.server.talk_request import SentEdit, SentPosition, SentStep, SentTalk
from mitooshi.server.upload_request import EditionFields, UploadFields
from mitooshi.settings import VERSION


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


_TEXT, _ANY_OBJECT = {"type": "string"}, {"type": "object"}
_OWNER: dict[str, Any] = {"security": [{"token": []}]}
_SCHEMAS = {
    "Result": _object(
        analysis=_TEXT,
        version=_TEXT,
        kind={"enum": ["scenario", "projection", "forecast", "estimate"]},
        parameters=_ANY_OBJECT,
        data=_object(
            origin={"enum": ["published", "illustrative", "public", "upload", "sample"]},
            sources={"type": "array", "items": _ANY_OBJECT},
        ),
        answer=_TEXT,
        findings={
            "type": "object",
            "additionalProperties": _TEXT,
            "description": "A sentence for each further question asked, such as a comparison.",
        },
        summary=_ANY_OBJECT,
        tables={"type": "object", "additionalProperties": {"type": "array", "items": _ANY_OBJECT}},
        warnings={"type": "array", "items": _TEXT},
    ),
    "SentStep": SentStep.model_json_schema(),
    "Error": _object(error=_TEXT, parameter={"type": ["string", "null"]}),
}


def openapi_document(analyses: Iterable[Analysis[Any]], path_prefix: str = "/") -> dict[str, Any]:
    language = _query("lang", {"enum": LANGUAGES, "default": "en"}, "Language of texts.")
    listing = {MEDIA_TYPES["json"]: {"schema": {"type": "array", "items": _ANY_OBJECT}}}
    paths = {
        "/healthz": _get("Whether the server is up", [], {MEDIA_TYPES["json"]: {}}),
        "/api/v1/analyses": _get("Every analysis with its parameters", [language], listing),
    }
    table = _query("table", _TEXT, "Tables, with commas between; for CSV, else the first.")
    bom = _query("bom", {"type": "boolean", "default": False}, "A BOM, for Excel.")
    labels = _query("labels", {"type": "boolean", "default": False}, "Headings in `lang`.")
    formats = {
        "json": ([table], {"schema": {"$ref": "#/components/schemas/Result"}}),
        "csv": ([table, bom, labels], {}),
        "xlsx": ([labels], {}),
    }
    for analysis in analyses:
        described = describe(analysis, "en")
        parameters = [*_parameters(analysis, described), language]
        busy = [503] if analysis.background or analysis.cost else []
        for extension, (options, content) in formats.items():
            paths[f"/api/v1/{analysis.id}.{extension}"] = _get(
                described["question"],
                parameters + options,
                {MEDIA_TYPES[extension]: content},
                *busy,
            )
        for extension, kind in DOCUMENT_TYPES.items() if analysis.id in DOCUMENTS else ():
            route = f"/api/v1/{analysis.id}.{extension}"
            paths[route] = _get(described["question"], parameters, {kind: {}})
    return {
        "openapi": "3.1.0",
        "info": {"title": "mitooshi", "version": VERSION},
        "servers": [{"url": path_prefix.rstrip("/") or "/"}],
        "paths": paths | _dataset_paths(language) | _talk_paths(language),
        "components": {
            "schemas": _SCHEMAS,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _in_path(name: str, schema: dict[str, Any]) -> dict[str, Any]:
    return {"name": name, "in": "path", "required": True, "schema": schema}


def _json_of(**properties: Any) -> dict[str, Any]:
    return {MEDIA_TYPES["json"]: {"schema": _object(**properties)}}


def _talk_paths(language: dict[str, Any]) -> dict[str, Any]:
    def body(kind: type[BaseModel]) -> dict[str, Any]:
        schema = kind.model_json_schema(ref_template="#/components/schemas/{model}")
        schema.pop("$defs", None)
        return {
            "requestBody": {"required": True, "content": {MEDIA_TYPES["json"]: {"schema": schema}}}
        }

    one = [_in_path("id", _TEXT), language]
    steps = {"type": "array", "items": _object(link=_TEXT, title=_TEXT, note=_TEXT)}
    talk = _json_of(id=_TEXT, title=_TEXT, steps=steps, revision={"type": "integer"})
    position = _json_of(link={"type": ["string", "null"]}, step={"type": ["integer", "null"]})
    add = _operation("Store a talk", [language], _json_of(id=_TEXT, token=_TEXT), 413, 429, 507)
    edit = _operation("Replace its title and steps", one, talk, 404, 409, 413, 507)
    delete = _operation("Delete a talk", one, _json_of(deleted=_TEXT), 404, 413, 507)
    check = _operation("Check a token", one, _json_of(id=_TEXT), 404, 413)
    lead = _operation("Set what the audience sees", one, position, 404, 413, 507)
    following = [
        _query("seen", _TEXT, "The id of the last event received, which is not sent again."),
        _query("once", {"type": "boolean", "default": False}, "End the reply at once."),
    ]
    events = "What `/live/ID` draws, as server-sent events. Their content may change in any release"
    return {
        "/api/v1/talks": {"post": add | body(SentTalk)},
        "/api/v1/talks/{id}": _get("A talk", one, talk, 404)
        | {"put": edit | body(SentEdit) | _OWNER, "delete": delete | _OWNER},
        "/api/v1/talks/{id}/token": {"post": check | _OWNER},
        "/api/v1/talks/{id}/live": _get("What the presenter last showed", one, position, 404)
        | {"put": lead | body(SentPosition) | _OWNER},
        "/api/v1/talks/{id}/events": _get(events, one + following, {"text/event-stream": {}}, 404),
    }


def _dataset_paths(language: dict[str, Any]) -> dict[str, Any]:
    options = {
        name: _TEXT | {"description": translate("en", f"data.option.{name}")}
        for name in ReadOptions.model_fields
    }

    def files_with(fields: type[UploadFields]) -> dict[str, Any]:
        form = _object(file=_TEXT | {"format": "binary"})
        form["properties"] |= options | {
            name: _TEXT | {"description": translate("en", f"data.field.{name}")}
            for name in fields.model_fields
        }
        content = {"multipart/form-data": {"schema": form}}
        return {"requestBody": {"required": True, "content": content}}

    identity = _in_path("id", _TEXT)
    stored, edition = _json_of(totals=_ANY_OBJECT), _json_of(id=_TEXT, edition={"type": "integer"})
    summary = "Store the counts of files or zips as one data set, for its `id` and `delete_token`"
    upload = _operation(summary, [language], stored, 429, 507) | files_with(UploadFields)
    extend = _operation("Add an edition", [identity, language], edition, 404, 409, 429, 507)
    history = _get("Its editions", [identity, language], _json_of(id=_TEXT), 404)
    earlier = [identity, _in_path("edition", {"type": "integer", "minimum": 1}), language]
    restore = _operation("Roll back to this edition", earlier, edition, 404, 413, 429, 507)
    check = _operation("Check a token", [identity], _json_of(id=_TEXT), 404, 413)
    delete = _operation("Delete an upload", [identity], _json_of(deleted=_TEXT), 404, 413)
    show = _operation("What was understood of it", [identity, language], _json_of(id=_TEXT), 404)
    kind = _in_path("kind", {"enum": TEMPLATE_KINDS})
    return {
        "/api/v1/datasets": {"post": upload},
        "/api/v1/datasets/{id}": {"get": show, "delete": delete | _OWNER},
        "/api/v1/datasets/{id}/editions": history
        | {"post": extend | files_with(EditionFields) | _OWNER},
        "/api/v1/datasets/{id}/editions/{edition}/restore": {"post": restore | _OWNER},
        "/api/v1/datasets/{id}/token": {"post": check | _OWNER},
        "/api/v1/templates/{kind}.csv": _get(
            "A file to fill in", [kind, language], {"text/csv": {}}, 404
        ),
    }


def _query(name: str, schema: dict[str, Any], description: str) -> dict[str, Any]:
    # Not exploded: a list is written with commas.
    where = {"in": "query", "explode": False}
    return {"name": name, **where, "schema": schema, "description": description}


def _parameters(analysis: Analysis[Any], described: dict[str, Any]) -> list[dict[str, Any]]:
    schemas = analysis.parameters.model_json_schema()["properties"]
    parameters = []
    for parameter in described["parameters"]:
        schema = schemas[parameter["name"]]
        # A link has no null: what is not given is left out.
        schema = schema.pop("anyOf", [{}])[0] | schema
        schema = {
            key: value for key, value in schema.items() if value is not None and key != "title"
        }
        if schema.get("type") == "array":
            schema["minItems"] = 1
        parameters.append(_query(parameter["name"], schema, parameter["description"]))
    return parameters


def _get(
    summary: str, parameters: list[Any], content: dict[str, Any], *refusals: int
) -> dict[str, Any]:
    return {"get": _operation(summary, parameters, content, *refusals)}


def _operation(
    summary: str, parameters: list[Any], content: dict[str, Any], *refusals: int
) -> dict[str, Any]:
    error = {MEDIA_TYPES["json"]: {"schema": {"$ref": "#/components/schemas/Error"}}}
    responses: dict[str, dict[str, Any]] = {
        "200": {"description": "The answer", "content": content}
    } | {
        str(status): {"description": HTTPStatus(status).phrase, "content": error}
        for status in (400, 403, *refusals)
    }
    for status in {"429", "503"} & set(responses):
        responses[status]["headers"] = {"Retry-After": {"schema": {"type": "integer"}}}
    return {"summary": summary, "parameters": parameters, "responses": responses}
