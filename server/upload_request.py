"""What a request that sends files holds: the files, how to read them, and the token."""

from dataclasses import dataclass
from typing import Any, Literal, Self, TypeVar

import orjson
from flask import request
from pydantic import BaseModel, Field, Json, NonNegativeInt, PositiveInt, ValidationError
from werkzeug.exceptions import RequestEntityTooLarge

from mitooshi.analyses.core.links import given_once, take_language
from mitooshi.analyses.core.parameters import clip
from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.combining.bundles import MOST_FILES
from mitooshi.datasets.parsing.limits import LIMITS, enforce
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.errors import InputError
from mitooshi.locales import Language, message
from mitooshi.server.replies import query

_PART_BYTES = 400  # The headers of one file in a form.
LARGEST_UPLOAD = LIMITS["bytes"] + MOST_FILES * _PART_BYTES


class UploadFields(BaseModel):
    """The fields beside the reading options. Each has a line of help at `data.field.NAME`."""

    preview: bool = False
    answers: Json[dict[NonNegativeInt, dict[str, str]]] = Field(default_factory=dict)
    skip: Json[list[NonNegativeInt]] = Field(default_factory=list)
    first_rows: NonNegativeInt | None = None


class EditionFields(UploadFields):
    mode: Literal["merge", "replace"] = "merge"
    after: PositiveInt | None = None
    reuse_answers: bool = True


F = TypeVar("F", bound=UploadFields)


@dataclass(frozen=True)
class SentForm:
    """`given` holds the names and values of the query and of the form."""

    given: dict[str, str]
    language: Language

    @classmethod
    def receive(cls) -> Self:
        request.max_content_length = LARGEST_UPLOAD
        request.max_form_parts = MOST_FILES + 100
        try:
            given = given_once([*query().items(), *request.form.items(multi=True)])
        except RequestEntityTooLarge:
            enforce("bytes", request.content_length or 0)
            cause = message("data.problem.large_form", files=MOST_FILES, most=_megabytes())
            raise InputError(cause, "file") from None
        given.pop("delete_token", None)
        return cls(given, take_language(given, "en"))

    def fields(self, kind: type[F]) -> F:
        own = {name: text for name, text in self.given.items() if name in kind.model_fields}
        try:
            return kind.model_validate(own)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            advice = message(f"data.field.{name}")
            cause = message(
                "data.problem.bad_option", name=name, value=clip(own[name]), advice=advice
            )
            raise InputError(cause, name) from None

    def batch(self, fields: UploadFields) -> Batch:
        files = [(file.read(), file.filename or "") for file in request.files.getlist("file")]
        if not files:
            raise InputError(message("error.one_file"), "file")
        stated = {
            name: it for name, it in self.given.items() if name not in type(fields).model_fields
        }
        return Batch(files, ReadOptions().updated(stated), fields.answers, fields.skip)


def sent_token(field: str = "delete_token") -> str:
    """The header or the body is best, since proxies log addresses."""
    if request.authorization and request.authorization.token:
        return request.authorization.token
    body: Any = None
    if request.mimetype != "multipart/form-data":
        try:
            body = orjson.loads(request.get_data())
        except orjson.JSONDecodeError:
            body = None
    return str((body if isinstance(body, dict) else request.values).get(field, ""))


def _megabytes() -> int:
    return LIMITS["bytes"] // 1_000_000
