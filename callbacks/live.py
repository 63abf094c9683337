"""From what a presenter shows to the frame that every follower is sent."""

from typing import Any

import orjson
from dash import html
from plotly.io.json import to_json_plotly

from mitooshi.analyses.core.links import link, pinned_values
from mitooshi.callbacks.talk_steps import run_step
from mitooshi.datasets.talks import Position, Talk
from mitooshi.layouts.parts.markup import as_json, from_folder
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.talks.live import RESULT_PARTS, shown_settings
from mitooshi.layouts.talks.parts import step_heading, talk_title
from mitooshi.locales import Language
from mitooshi.runtime.runner import Runner


def render_frame(
    runner: Runner, talk: Talk, position: Position | None, language: Language, again: bool
) -> dict[str, Any]:
    """Until the presenter starts, it is the first step."""
    t = Translator(language, touch=True)
    shown = position or (Position(talk.steps[0].link, 1) if talk.steps else None)
    parts: dict[str, Any] = {
        name: [] for name in (*RESULT_PARTS, "notices", "shown-settings", "credit")
    }
    parts |= {
        "step-heading": step_heading(talk, shown.step if shown else None, t),
        "question": talk_title(talk, t),
    }
    facts: dict[str, Any] = {"started": position is not None, "blocks": "", "link": None}
    if shown:
        # A dragged slider must not start a background job for every value that it passes.
        run = run_step(runner, shown.link, t, starts_job=again)
        parts |= {"question": run.question, "notices": run.notices}
        facts["pending"] = run.pending
        if run.pending:
            parts["notices"] = [*run.notices, html.P(t("job.running"), className="caution")]
        if (outcome := run.complete) and outcome.result:
            request, drawn = outcome.request, outcome.drawn
            parts |= {name: drawn.updates[name]["children"] for name in RESULT_PARTS}
            parts["shown-settings"] = shown_settings(
                request, outcome.result, outcome.display.sliders, t
            )
            parts["credit"] = drawn.credit
            facts["blocks"] = f"{request.analysis.id} {drawn.blocks}"
            facts["link"] = link(request.analysis.id, **pinned_values(request))
    sent = {name: from_folder(as_json(part), "live/") for name, part in parts.items()}
    return facts | {"parts": orjson.Fragment(to_json_plotly(sent))}
