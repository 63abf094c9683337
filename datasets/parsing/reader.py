"""A file's bytes in, a table out."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from mitooshi.datasets.catalogue import PublicFile, catalogue, with_checksum
from mitooshi.datasets.events import REPORTS
from mitooshi.datasets.measures import MEASURES, DataKind
from mitooshi.datasets.parsing.formats.case_events import with_events
from mitooshi.datasets.parsing.formats.official import official_layout
from mitooshi.datasets.parsing.formats.recognition import chosen_page, plan_of
from mitooshi.datasets.parsing.formats.weekly_opening import weekly_opening
from mitooshi.datasets.parsing.limits import LIMITS, enforce
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import ReadingError, problem
from mitooshi.datasets.parsing.reading import repairs
from mitooshi.datasets.parsing.reading.assembly import assemble
from mitooshi.datasets.parsing.reading.containers import grids_in, opening_grids
from mitooshi.datasets.parsing.reading.cumulative import as_new_counts
from mitooshi.datasets.parsing.reading.steps import refuse_weeks_among_days
from mitooshi.datasets.sources import FileProvenance, Source
from mitooshi.datasets.spelling import tidy_label
from mitooshi.datasets.table import CurveTable


@dataclass(frozen=True)
class Reading:
    table: CurveTable
    source: Source


def read_content(
    content: bytes,
    name: str,
    options: ReadOptions | None = None,
    provenance: FileProvenance = "upload",
) -> Reading:
    """Raises ReadingError. A file from the catalogue is known by its checksum, under any name."""
    name = tidy_label(name.replace("\\", "/").rpartition("/")[2])
    sha256 = hashlib.sha256(content).hexdigest()
    public = with_checksum(sha256)
    try:
        table = _table(content, public.name if public else name, options or ReadOptions())
    except ReadingError as error:
        raise error.in_file(name) from None
    if public:
        return Reading(table, Source(name, public.publisher, public.archive_is, sha256))
    # Where the catalogue has no checksum, the name is all there is to go by.
    namesakes = (file.publisher for file in catalogue() if file.name == name and not file.sha256)
    return Reading(table, Source(name, next(namesakes, ""), provenance, sha256))


def read_file(
    path: Path, options: ReadOptions | None = None, provenance: FileProvenance = "upload"
) -> Reading:
    return read_content(file_content(path), path.name, options, provenance)


def file_content(path: Path) -> bytes:
    """No more than it takes to see that a file is too large."""
    try:
        with path.open("rb") as file:
            enforce("bytes", path.stat().st_size)
            return file.read() if path.is_file() else file.read(LIMITS["bytes"] + 1)
    except ReadingError as error:
        raise error.in_file(path.name) from None
    except OSError:
        raise problem("cannot_open").in_file(str(path)) from None


def likely_kinds(path: Path) -> set[DataKind]:
    """What a file seems to hold, from its opening alone."""
    if opening := weekly_opening(path):
        return {opening.kind}
    try:
        content = file_content(path)
        if public := _public_file(content):
            return {public.kind} if public.kind else set()
        page = chosen_page(opening_grids(content), path.name, ReadOptions())
        if layout := official_layout(page):
            return layout.kinds()
        _, plan = plan_of(page)
    except ReadingError as error:
        # The whole file may answer a question that its opening raises.
        return {"cases"} if error.choices else set()
    named = plan.measures | ({plan.key.measure} if "rate" in plan.measures else set())
    named |= {REPORTS} if plan.events else set()
    return {MEASURES[name].kind for name in named if name in MEASURES}


def diseases_in(path: Path) -> set[str]:
    """Those that a weekly report seems to hold, from its opening alone."""
    if opening := weekly_opening(path):
        return set(opening.diseases)
    try:
        page = chosen_page(opening_grids(file_content(path)), path.name, ReadOptions())
        layout = official_layout(page)
        return layout.diseases() if layout else set()
    except ReadingError:
        return set()


def _public_file(content: bytes) -> PublicFile | None:
    sized = any(entry.size == len(content) for entry in catalogue())
    return with_checksum(hashlib.sha256(content).hexdigest()) if sized else None


def _table(content: bytes, name: str, options: ReadOptions) -> CurveTable:
    page = chosen_page(grids_in(content, options.encoding), name, options)
    if layout := official_layout(page):
        return layout.read()
    page, plan = plan_of(page)
    table = repairs.without_partial_end(assemble(page, plan).trimmed())
    if table.step_days == 1 and options.step is None:
        refuse_weeks_among_days(table)
    table = as_new_counts(table, page, plan)
    table = repairs.without_empty_curves(plan.finish(table) if plan.finish else table)
    repairs.refuse_more_positive_than_tested(table)
    return with_events(table, page, plan) if plan.events else table
