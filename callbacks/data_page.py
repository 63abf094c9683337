"""Gathering what the data page shows."""

from dash.development.base_component import Component

from mitooshi.analyses.core import Parameters
from mitooshi.analyses.registry import ANALYSES
from mitooshi.analyses.shared.selection import DatasetIds
from mitooshi.callbacks.visit import Visit
from mitooshi.datasets.library.description import kinds_held
from mitooshi.datasets.sources import PUBLIC, SAMPLE, dataset_id
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.layouts.data.editions import NamedUpload
from mitooshi.layouts.data.page import DataOnShow, data_page
from mitooshi.layouts.parts.notices import notice
from mitooshi.runtime.overview import readiness
from mitooshi.runtime.runner import Runner


class _DataLink(Parameters):
    dataset: DatasetIds = None


def open_data_page(runner: Runner, visit: Visit) -> list[Component]:
    errors, store = list(visit.unused), runner.library.store
    found: dict[str, NamedUpload] = {}
    try:
        named = _DataLink.parse(visit.given).dataset or ()
    except ReportedError as error:
        errors, named = [*errors, error], ()
    for name in (name for name in named if name not in (PUBLIC, SAMPLE)):
        try:
            store.load(pinned := store.pinned(name))
            found[pinned] = NamedUpload(dataset_id(name), store.number(pinned), store.history(name))
        except ReportedError as error:
            errors.append(error)
    dataset = tuple(found)
    inventory = runner.library.inventory(dataset)
    uploads = (held for held in inventory.holdings if held.place == "upload")
    own = kinds_held(held.description for held in uploads if held.description)
    ready = [
        readiness(runner, analysis, dataset, inventory.kinds, own)
        for analysis in ANALYSES.values()
        if analysis.reads
    ]
    may_upload = runner.settings.uploads and (visit.own_machine or not runner.settings.share_url)
    shown = DataOnShow(list(found.values()), inventory, ready, may_upload, visit.own_machine)
    causes = [visit.translator(error.message) for error in errors]
    notices = [notice(visit.translator("notice.unused"), *causes)] if errors else []
    return data_page(shown, notices, visit.translator)
