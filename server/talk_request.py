"""What a request about a talk holds, and the checks on its links."""

import re
from typing import Annotated, TypeVar

from flask import request
from pydantic import BaseModel, ConfigDict, Field, PositiveInt, ValidationError

from mitooshi.analyses.core.display import take_display
from mitooshi.analyses.core.links import given_once, query_pairs, take_language
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.talks import LONGEST_LINK, LONGEST_NOTE, LONGEST_TITLE, MOST_STEPS
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner

_Title = Annotated[str, Field(max_length=LONGEST_TITLE)]
_Link = Annotated[str, Field(max_length=LONGEST_LINK, examples=["omicron?rel_brn=1"])]
_LIMITS = {"title": LONGEST_TITLE, "note": LONGEST_NOTE, "steps": MOST_STEPS, "link": LONGEST_LINK}


class _Body(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")


class SentStep(_Body):
    link: _Link
    title: _Title | None = None
    note: Annotated[str, Field(max_length=LONGEST_NOTE)] | None = None


class SentTalk(_Body):
    title: _Title | None = None
    steps: list[SentStep] = Field(max_length=MOST_STEPS)


class SentEdit(SentTalk):
    id: str | None = Field(None, description="Ignored, so that what GET gave can be sent back.")
    revision: PositiveInt | None = Field(None, description="Refuse the edit if there is a newer.")
    token: str | None = Field(None, description="In place of the Authorization header.")


class SentPosition(_Body):
    link: _Link
    step: PositiveInt | None = Field(None, description="The step whose title and note to show.")
    token: str | None = Field(None, description="In place of the Authorization header.")


B = TypeVar("B", bound=_Body)


def sent_body(kind: type[B]) -> B:
    try:
        return kind.model_validate_json(request.get_data())
    except ValidationError as error:
        fault = error.errors()[0]
    if not (place := fault["loc"]):
        raise InputError(message("talks.error.json", names=list(kind.model_fields)))
    name = clip(str(place[-1])) if isinstance(place[-1], str) else "steps"
    if fault["type"] == "extra_forbidden":
        cause = message("talks.error.unknown", name=name)
    else:
        cause = message(f"talks.error.field.{name}", most=_LIMITS.get(name))
    if len(place) > 1:
        cause = message("talks.error.in_step", number=int(place[1]) + 1, cause=cause)
    raise InputError(cause, name)


def relative_link(link: str) -> str:
    """As it is stored. It names an analysis, so it can lead to no other site."""
    relative = re.sub(r"^\.?/", "", link.strip()).partition("#")[0]
    if relative.partition("?")[0] not in ANALYSES:
        raise InputError(message("talks.error.link", link=clip(link)), "link")
    return relative


def check_values(runner: Runner, link: str) -> None:
    """Raise what the API would for the same values. Nothing is computed."""
    page, _, search = link.partition("?")
    given = given_once(query_pairs(search))
    take_language(given, "en")
    take_display(given).check_sliders(ANALYSES[page].parameters)
    runner.prepare(ANALYSES[page], given)
