"""Storing a talk, editing it, and saying what its audience sees."""

from collections.abc import Collection
from dataclasses import asdict

from flask import Blueprint, Response

from mitooshi.datasets.storage.talks import TalkStore
from mitooshi.datasets.talks import Position, Step
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner
from mitooshi.server.replies import json_reply
from mitooshi.server.talk_request import (
    SentEdit,
    SentPosition,
    SentTalk,
    check_values,
    relative_link,
    sent_body,
)
from mitooshi.server.upload_rate import UploadRate
from mitooshi.server.upload_request import sent_token


def talk_routes(runner: Runner) -> Blueprint:
    routes, store = Blueprint("talks", __name__), TalkStore(runner.settings)
    rate = UploadRate(runner.settings)

    def owned_links(talk_id: str) -> list[str]:
        store.check_token(talk_id, sent_token("token"))
        return [step.link for step in store.load(talk_id).steps]

    @routes.post("/talks")
    def add() -> Response:
        count_stored = rate.admit()
        store.require_open()
        sent = sent_body(SentTalk)
        talk_id, token = store.add(sent.title or "", _steps(runner, sent))
        count_stored()
        return json_reply({"id": talk_id, "token": token})

    @routes.get("/talks/<talk_id>")
    def show(talk_id: str) -> Response:
        return json_reply(store.load(talk_id))

    @routes.put("/talks/<talk_id>")
    def edit(talk_id: str) -> Response:
        known, sent = owned_links(talk_id), sent_body(SentEdit)
        steps = _steps(runner, sent, known)
        return json_reply(store.edit(talk_id, sent.title, steps, sent.revision))

    @routes.delete("/talks/<talk_id>")
    def delete(talk_id: str) -> Response:
        owned_links(talk_id)
        store.remove(talk_id)
        return json_reply({"deleted": talk_id})

    @routes.post("/talks/<talk_id>/token")
    def check_token(talk_id: str) -> Response:
        owned_links(talk_id)
        return json_reply({"id": talk_id})

    @routes.put("/talks/<talk_id>/live")
    def lead(talk_id: str) -> Response:
        known, sent = owned_links(talk_id), sent_body(SentPosition)
        link = _checked(runner, sent.link, known)
        if sent.step and sent.step > len(known):
            raise InputError(message("talks.error.no_step", number=sent.step), "step")
        step = sent.step or (known.index(link) + 1 if link in known else None)
        store.move(talk_id, position := Position(link, step))
        return json_reply(position)

    @routes.get("/talks/<talk_id>/live")
    def position(talk_id: str) -> Response:
        store.load(talk_id)
        shown = store.position(talk_id)
        return json_reply(asdict(shown) if shown else {"link": None, "step": None})

    return routes


def _steps(runner: Runner, sent: SentTalk, known: Collection[str] = ()) -> list[Step]:
    steps = []
    for number, step in enumerate(sent.steps, 1):
        try:
            link = _checked(runner, step.link, known)
        except InputError as error:
            cause = message("talks.error.in_step", number=number, cause=error.message)
            raise InputError(cause, error.parameter) from None
        steps.append(Step(link, step.title or "", step.note or ""))
    return steps


def _checked(runner: Runner, sent: str, known: Collection[str]) -> str:
    """A step whose upload has since been deleted must not stop the talk, or its editing."""
    if (link := relative_link(sent)) not in known:
        check_values(runner, link)
    return link
