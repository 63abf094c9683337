"""The HTTP door: `/api/v1/…` and `/healthz`."""

from typing import Any

import orjson
from flask import Blueprint, Response, request

from analyses.core import Switch
from analyses.core.describe import describe
from analyses.core.exports import Export
from analyses.core.links import given_once, query_pairs, take_language
from analyses.core.openapi import MEDIA_TYPES, openapi_document
from analyses.core.parameters import clip
from analyses.core.runner import Runner
from analyses.registry import ANALYSES, UnknownAnalysisError, find_analysis
from errors import InputError
from locales import Language, message
from settings import VERSION


def api_routes(runner: Runner) -> Blueprint:
    routes = Blueprint("api", __name__)

    @routes.get("/healthz")
    def health() -> Response:
        return _json({"status": "ok", "version": VERSION})

    @routes.get("/api/v1/analyses")
    def analyses() -> Response:
        language = take_language(_given(), "en")
        return _json([describe(analysis, language) for analysis in ANALYSES.values()])

    @routes.get("/api/v1/openapi.json")
    def openapi() -> Response:
        return _json(openapi_document(ANALYSES.values()))

    @routes.get("/api/v1/<analysis_id>.<any(json, csv, xlsx):extension>")
    def result(analysis_id: str, extension: str) -> Response:
        analysis, given = find_analysis(analysis_id), _given()
        language = take_language(given, "en")
        table = given.pop("table", None)
        bom = extension == "csv" and _take_bom(given)
        asked = runner.prepare(analysis, given)
        return _file(Export(asked, runner.run(asked), language), extension, table, bom=bom)

    @routes.get("/api/<path:_>")
    def no_such_route(_: str) -> Response:
        raise UnknownAnalysisError(message("error.route"))

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        language: Language = "ja" if request.args.get("lang") == "ja" else "en"
        body = {"error": error.message.text(language), "parameter": error.parameter}
        return _json(body, 404 if isinstance(error, UnknownAnalysisError) else 400)

    return routes


def _given() -> dict[str, str]:
    return given_once(query_pairs(request.query_string.decode(errors="replace")))


def _take_bom(given: dict[str, str]) -> bool:
    bom = Switch().read(given.pop("bom", "false"))
    if not isinstance(bom, bool):
        cause = message(
            "error.value", name="bom", value=clip(str(bom)), expected=Switch().expected()
        )
        raise InputError(cause, "bom")
    return bom


def _file(export: Export, extension: str, table: str | None, *, bom: bool) -> Response:
    if extension == "json":
        return Response(export.json(table), mimetype=MEDIA_TYPES["json"])
    name = [export.request.analysis.id]
    table = export.table_name(table)
    if extension == "csv":
        body = export.csv(table, bom=bom)
        name.append(table)
    else:
        body = export.xlsx(site=request.url_root)
    if export.result.data.origin == "sample":
        name.append("simulated")
    response = Response(body, mimetype=MEDIA_TYPES[extension])
    response.headers.set(
        "Content-Disposition", "attachment", filename=f"{'-'.join(name)}.{extension}"
    )
    return response


def _json(body: Any, status: int = 200) -> Response:
    return Response(orjson.dumps(body), status, mimetype=MEDIA_TYPES["json"])
