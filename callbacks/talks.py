"""Opening `/talk`, `/talk/ID` and `/live/ID`, and what a talk adds to an analysis's page."""

import re
from dataclasses import asdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core.display import Display
from mitooshi.callbacks.talk_steps import StepRun, run_step
from mitooshi.callbacks.visit import Visit
from mitooshi.datasets.storage.talks import TalkStore
from mitooshi.datasets.talks import LONGEST_NOTE, LONGEST_TITLE, Step, Talk
from mitooshi.errors import InputError, ReportedError
from mitooshi.layouts.parts.notices import notice
from mitooshi.layouts.parts.qr_code import pinned_link
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.talks.adding import add_dialog
from mitooshi.layouts.talks.bar import talk_bar
from mitooshi.layouts.talks.handout import PrintedStep, awaiting_page, handout_page
from mitooshi.layouts.talks.live import live_page
from mitooshi.layouts.talks.parts import presenting_link, talk_title
from mitooshi.layouts.talks.steps import StepSummary, my_talks_page, steps_page
from mitooshi.locales import message, texts
from mitooshi.runtime.runner import Runner

_Opened = tuple[list[Component], dict[str, Any]]
_EDITOR_WORDS = "talks.edit."


def is_talk_page(page: str) -> bool:
    return re.fullmatch(r"talk|(talk|live)/[^/]+", page) is not None


def is_missing_talk(runner: Runner, page: str) -> bool:
    talk_id = page.partition("/")[2]
    return is_talk_page(page) and bool(talk_id) and not TalkStore(runner.settings).has(talk_id)


def open_talk_page(runner: Runner, visit: Visit, display: Display) -> tuple[str, _Opened]:
    """Its title, its content and its facts."""
    t, (kind, _, talk_id) = visit.translator, visit.page.partition("/")
    if not talk_id:
        return t("talks.mine.title"), (my_talks_page(t), {})
    try:
        talk = TalkStore(runner.settings).load(talk_id)
    except ReportedError as error:
        heading = html.H1(title := t("talks.unavailable"), className="question")
        return title, ([heading, notice(t(error.message))], {})
    if kind == "live":
        return talk_title(talk, t), (live_page(talk, t), {"mode": "live", "follows": talk.id})
    return talk_title(talk, t), (_handout if display.mode == "brief" else _steps)(runner, talk, t)


def with_talk(runner: Runner, opened: _Opened, display: Display, t: Translator) -> _Opened:
    """A step that has no result keeps its bar, so that the presenter can go on."""
    content, facts = opened
    if display.mode in (None, "present") and "display" in facts:
        content = [*content, add_dialog(t)]
    if display.mode != "present" or display.talk is None:
        return content, facts
    talk_id, number = display.talk
    try:
        talk = TalkStore(runner.settings).load(talk_id)
        if (step := talk.step(number)) is None:
            raise InputError(message("talks.error.no_step", number=number), "talk")
    except ReportedError as error:
        return [html.P(t(error.message), className="talk-bar caution"), *content], facts
    presents = {"id": talk_id, "step": number, "link": step.link}
    return [*talk_bar(talk, number, t), *content], facts | {"presents": presents}


def _steps(runner: Runner, talk: Talk, t: Translator) -> _Opened:
    def summary(number: int, step: Step) -> StepSummary:
        run = run_step(runner, step.link, t, starts_job=False)
        answer, credit = run.failure or t("talks.page.not_computed"), ""
        if (outcome := run.complete) and outcome.result:
            answer, credit = t(outcome.result.answer), outcome.drawn.credit
        presents = presenting_link(talk, number, t)
        return StepSummary(step.title, step.note, step.link, presents, run.question, answer, credit)

    steps = [summary(number, step) for number, step in enumerate(talk.steps, 1)]
    words = {
        key.removeprefix(_EDITOR_WORDS): text
        for key, text in texts(t.language).items()
        if key.startswith(_EDITOR_WORDS)
    }
    edits = asdict(talk) | {"steps": list(map(asdict, steps)), "words": words}
    edits["longest"] = {"title": LONGEST_TITLE, "note": LONGEST_NOTE}
    return steps_page(talk, steps, t), {"edits": edits}


def _handout(runner: Runner, talk: Talk, t: Translator) -> _Opened:
    runs = [run_step(runner, step.link, t, on_paper=True) for step in talk.steps]
    if awaited := [number for number, run in enumerate(runs, 1) if run.pending]:
        return awaiting_page(talk, awaited, t), {"mode": "brief", "reopens": True}
    steps = [_printed(step, run, t) for step, run in zip(talk.steps, runs, strict=True)]
    facts = {"mode": "brief", "blocks": "handout", "credit": talk_title(talk, t)}
    return handout_page(talk, steps, t), facts


def _printed(step: Step, run: StepRun, t: Translator) -> PrintedStep:
    if (outcome := run.complete) is None:
        return PrintedStep(step, run.question, run.notices, {}, "", t.site + step.link)
    drawn, address = outcome.drawn, pinned_link(outcome.request, t)
    return PrintedStep(step, run.question, run.notices, drawn.updates, drawn.credit, address)
