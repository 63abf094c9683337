"""A user's data sets and their editions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flask import Blueprint, Response

from mitooshi.analyses.core.links import take_language
from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.combining.merging import MismatchError
from mitooshi.datasets.library.description import describe
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.sources import dataset_id
from mitooshi.datasets.storage.uploads import Edition
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Language
from mitooshi.runtime.editions import changes_json, history_json
from mitooshi.runtime.overview import description_json, usable_analyses
from mitooshi.runtime.runner import Runner
from mitooshi.server.reading_screen import first_rows, read_so_far
from mitooshi.server.replies import NotFoundError, error_json, json_reply, query
from mitooshi.server.upload_rate import UploadRate
from mitooshi.server.upload_request import EditionFields, SentForm, UploadFields, sent_token

_Outcome = tuple[Reading, dict[str, Any]]


def upload_routes(runner: Runner) -> Blueprint:
    routes, store = Blueprint("uploads", __name__), runner.library.store
    rate = UploadRate(runner.settings)

    def stored(name: str, reading: Reading, language: Language) -> dict[str, Any]:
        description, pinned = describe(reading), store.pinned(name)
        usable = usable_analyses(runner, pinned, description)
        return {
            "id": dataset_id(name),
            "edition": store.number(pinned),
            **description_json(description, language),
            "analyses": [analysis.id for analysis in usable],
        }

    def edition_json(edition: Edition, language: Language, *, preview: bool) -> dict[str, Any]:
        if preview:
            about = {"id": edition.id, "edition": edition.number, "preview": True}
            about |= description_json(describe(edition.reading), language)
        else:
            about = stored(f"{edition.id}@{edition.number}", edition.reading, language)
        return about | changes_json(edition.changes, language)

    @routes.post("/datasets")
    def add() -> Response:
        count_stored = rate.admit()
        store.require_open()
        form = SentForm.receive()
        batch = form.batch(fields := form.fields(UploadFields))

        def work() -> _Outcome:
            if fields.preview:
                reading = batch.read()
                return reading, description_json(describe(reading), form.language) | {
                    "preview": True
                }
            upload = store.add_together(batch)
            count_stored()
            about = stored(upload.id, upload.reading, form.language)
            return upload.reading, {"id": upload.id, "delete_token": upload.delete_token} | about

        return _reply(work, batch, fields, form.language)

    @routes.post("/datasets/<upload_id>/editions")
    def add_edition(upload_id: str) -> Response:
        count_stored = rate.admit()
        form = SentForm.receive()
        with _absent_is_404():
            store.check_token(upload_id, sent_token())
        batch = form.batch(fields := form.fields(EditionFields))

        def work() -> _Outcome:
            mode, reuse = fields.mode, fields.reuse_answers
            if fields.preview:
                edition = store.propose(upload_id, batch, mode, reuse_answers=reuse)
            else:
                edition = store.add_edition(
                    upload_id, batch, mode, after=fields.after, reuse_answers=reuse
                )
                count_stored()
            return edition.reading, edition_json(edition, form.language, preview=fields.preview)

        with _absent_is_404():
            return _reply(work, batch, fields, form.language)

    @routes.post("/datasets/<upload_id>/editions/<number>/restore")
    def restore(upload_id: str, number: str) -> Response:
        count_stored, language = rate.admit(), take_language(query(), "en")
        with _absent_is_404():
            store.check_token(upload_id, sent_token())
            edition = store.restore(f"{upload_id}@{number}")
        count_stored()
        return json_reply(edition_json(edition, language, preview=False))

    @routes.get("/datasets/<upload_id>/editions")
    def editions(upload_id: str) -> Response:
        with _absent_is_404():
            history = history_json(store.history(upload_id), take_language(query(), "en"))
        return json_reply({"id": dataset_id(upload_id), "editions": history})

    @routes.post("/datasets/<upload_id>/token")
    def check_token(upload_id: str) -> Response:
        with _absent_is_404():
            store.check_token(upload_id, sent_token())
        return json_reply({"id": upload_id})

    @routes.get("/datasets/<name>")
    def show(name: str) -> Response:
        with _absent_is_404():
            pinned = store.pinned(name)
            return json_reply(stored(pinned, store.load(pinned), take_language(query(), "en")))

    @routes.delete("/datasets/<upload_id>")
    def delete(upload_id: str) -> Response:
        with _absent_is_404():
            store.delete(upload_id, sent_token())
        return json_reply({"deleted": upload_id})

    return routes


def _reply(
    work: Callable[[], _Outcome], batch: Batch, fields: UploadFields, language: Language
) -> Response:
    """With `first_rows`, a refusal too shows the file, so that its owner can put it right."""
    if fields.first_rows is None:
        return json_reply(work()[1])
    try:
        reading, body = work()
    except InputError as error:
        if isinstance(error, MissingDataError):
            raise
        at = fields.first_rows if batch.failed_at is None else batch.failed_at
        body = error_json(error, language) | {
            "file": first_rows(batch, at, language) if isinstance(error, ReadingError) else None,
            "mismatch": isinstance(error, MismatchError),
        }
        response = json_reply(body)
        response.status_code = error.status
        return response
    file = first_rows(batch, fields.first_rows, language)
    return json_reply(body | {"file": file, **read_so_far(describe(reading), language)})


@contextmanager
def _absent_is_404() -> Iterator[None]:
    try:
        yield
    except MissingDataError as error:
        raise NotFoundError(error.message, error.parameter) from None
