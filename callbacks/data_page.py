"""Gathering what the data page shows."""

from dash.development.base_component import Component

from analyses.core import Parameters
from analyses.core.runner import Runner
from analyses.overview import readiness
from analyses.registry import ANALYSES
from analyses.selection import DatasetIds
from callbacks.visit import Visit
from datasets.library import PUBLIC, SAMPLE
from errors import InputError
from layouts.data.page import DataOnShow, data_page
from layouts.parts.notices import notice


class _DataLink(Parameters):
    dataset: DatasetIds = None


def open_data_page(runner: Runner, visit: Visit) -> list[Component]:
    errors, dataset = list(visit.unused), []
    try:
        named = _DataLink.parse(visit.given).dataset or ()
    except InputError as error:
        errors, named = [*errors, error], ()
    for upload_id in dict.fromkeys(name for name in named if name not in (PUBLIC, SAMPLE)):
        try:
            runner.library.store.load(upload_id)
            dataset.append(upload_id)
        except InputError as error:
            errors.append(error)
    inventory = runner.library.inventory(dataset)
    ready = [
        readiness(runner, analysis, tuple(dataset), set(inventory.kinds))
        for analysis in ANALYSES.values()
        if analysis.reads
    ]
    shown = DataOnShow(tuple(dataset), inventory, ready, runner.settings.uploads, visit.own_machine)
    causes = [visit.reader(error.message) for error in errors]
    notices = [notice(visit.reader("notice.unused"), *causes)] if errors else []
    return data_page(shown, notices, visit.reader)
