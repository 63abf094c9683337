"""The analyses, and their results as JSON, CSV or a workbook."""

from flask import Blueprint, Response

from mitooshi.analyses.core import Switch
from mitooshi.analyses.core.describe import describe
from mitooshi.analyses.core.display import take_display
from mitooshi.analyses.core.exports import MEDIA_TYPES, Export
from mitooshi.analyses.core.links import take_language
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.registry import ANALYSES, find_analysis
from mitooshi.errors import InputError
from mitooshi.layouts.parts.labelled import labelled
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner
from mitooshi.server.addresses import site_address
from mitooshi.server.replies import attachment, json_reply, query
from mitooshi.settings import Settings


def result_routes(runner: Runner) -> Blueprint:
    routes = Blueprint("results", __name__)

    @routes.get("/analyses")
    def analyses() -> Response:
        language = take_language(query(), "en")
        return json_reply([describe(analysis, language) for analysis in ANALYSES.values()])

    @routes.get("/<analysis_id>.<any(json, csv, xlsx):extension>")
    def result(analysis_id: str, extension: str) -> Response:
        analysis, given = find_analysis(analysis_id), query()
        language = take_language(given, "en")
        take_display(given).check_sliders(analysis.parameters)
        table = given.pop("table", None)
        bom = extension == "csv" and _take_switch(given, "bom")
        labels = extension != "json" and _take_switch(given, "labels")
        asked = runner.prepare(analysis, given)
        export = Export(asked, runner.run(asked), language)
        return _file(
            labelled(export) if labels else export, extension, table, runner.settings, bom=bom
        )

    return routes


def _take_switch(given: dict[str, str], name: str) -> bool:
    value = Switch().read(given.pop(name, "false"))
    if not isinstance(value, bool):
        expected = Switch().expected()
        cause = message("error.value", name=name, value=clip(str(value)), expected=expected)
        raise InputError(cause, name)
    return value


def _file(
    export: Export, extension: str, table: str | None, settings: Settings, *, bom: bool
) -> Response:
    if extension == "json":
        return Response(export.json(table), mimetype=MEDIA_TYPES["json"])
    # No text of a user's goes into the name.
    name, table = [export.request.analysis.id], export.table_name(table)
    if extension == "csv":
        body = export.csv(table, bom=bom)
        name.append(table)
    else:
        body = export.xlsx(site=site_address(settings))
    if export.result.data.origin == "sample":
        name.append("simulated")
    return attachment(body, f"{'-'.join(name)}.{extension}", MEDIA_TYPES[extension])
