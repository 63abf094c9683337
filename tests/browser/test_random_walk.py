"""Whatever the path through the controls, the page is its link, and nothing acts unseen."""

import os
import random
from datetime import date, timedelta
from urllib.parse import urlencode

import pytest

from mitooshi.analyses.core import Day, Integer, Number, Several, Switch
from mitooshi.analyses.registry import ANALYSES
from mitooshi.locales import translate

from tests.entry_points import by_id, text_of

LONG = int(os.environ.get("SWEEP_ROUNDS", "100")) // 5
QUICK = [name for name, analysis in ANALYSES.items() if not analysis.background]
COPIED = (
    "omicron?dataset=public&series=covid-19-daily&region=Osaka&as_of=2021-12-19&preset=none",
    "beds?dataset=public&series=covid-19-daily&region=Osaka&as_of=2021-04-07&beds=900",
    "rt?dataset=public&series=influenza&region=Osaka&pathogen=influenza&si_mean=3.5",
    "rt?preset=june",
    "vaccine-pass?region=Osaka&as_of=2021-09-12&random_seed=4",
    "vaccine-effectiveness?series=calculator",
)
OWN_FIGURES = {
    **{"cases_this_week": 3000, "cases_last_week": 2500, "hospitalised": 400, "severe": 30},
    **{"beds": 900, "severe_beds": 90, "population": 3_000_000, "immune_share": 0.4},
}
# Folds are opened, since whether one is open is no part of a link.
ON_SHOW = """() => {
    document.querySelectorAll(".settings details").forEach((fold) => (fold.open = true));
    const text = (id) => document.getElementById(id)?.textContent;
    const state = (control) => {
        const [input, thumb] = ["input", "[role=slider]"].map((it) => control.querySelector(it));
        const ends = ["min", "max"].map((end) => thumb?.getAttribute(`aria-value${end}`));
        const value = input?.type === "checkbox" ? input.checked : input?.value;
        return [value ?? control.textContent, Boolean(control.querySelector(SELECT)), ...ends];
    };
    const SELECT = ".mantine-Select-root";
    const controls = [...document.querySelectorAll("[data-control], [data-setting]")]
        .filter((it) => it.checkVisibility())
        .map((it) => [it.dataset.control ?? it.dataset.setting, state(it)]);
    const parts = ["answer", "badges", "key-figures", "warnings"].map((id) => [`#${id}`, text(id)]);
    const titles = [...document.querySelectorAll("figcaption")].map((it) => it.textContent);
    const plots = mitooshi.all("[id^=body-]").map((it) => [`#${it.id}`, it.title]);
    return Object.fromEntries([...controls, ...parts, ...plots, ["#charts", titles]]);
}"""

# Plotting takes most of a browser's time, so each plot is kept as the numbers that it was sent.
WITHOUT_PLOTS = """Response.prototype.json = async function () {
    const sent = (figure) => ({ title: JSON.stringify(figure.data) });
    return JSON.parse(await this.text(), (_, it) => {
        if (it?.figure?.data) return { ...(it.id && { id: it.id }), ...sent(it.figure) };
        const plain = { type: "Div", namespace: "dash_html_components" };
        return it?.type === "Graph" ? { ...it, ...plain } : it;
    });
}"""


class Walk:
    def __init__(self, visitor, analysis, seed):
        self.visitor, self.page, self.chance = visitor, visitor.page, random.Random(seed)
        self.specs, self.steps = analysis.parameters.specs(), []

    def step(self):
        shown = [name for name in self.page.evaluate(ON_SHOW) if name in self.specs]
        names = [name for name in shown if self.visitor.box(name).count()]
        # The choices of data are what other settings depend on.
        weights = [5 if self.is_of_data(name) else 1 for name in names]
        kind = self.chance.random()
        if kind < 0.08 and self.page.evaluate("history.length") > 2 and self.visitor.query:
            self.steps.append("back")
            self.page.go_back()
        elif kind < 0.22 and "cases_this_week" in names:
            self.fill_in_the_form()
        elif names:
            self.move(self.chance.choices(names, weights)[0])
        self.rest()

    def is_of_data(self, name):
        return self.specs[name].rebuilds or name in ("region", "as_of")

    def rest(self):
        self.page.evaluate("document.activeElement.blur()")
        for _ in range(2):  # An answer may redraw a control, which asks again.
            self.page.evaluate("mitooshi.settled()")
            self.visitor.settle()

    def fill_in_the_form(self):
        empties = bool(self.visitor.box("cases_this_week").input_value())
        self.steps.append("empty the form" if empties else "fill in the form")
        for name, value in OWN_FIGURES.items():
            if name in self.specs and self.visitor.box(name).is_visible():
                self.visitor.box(name).fill("" if empties else str(value))

    def move(self, name):
        spec, control, box = self.specs[name], self.visitor.control(name), self.visitor.box(name)
        clear = control.get_by_label("Clear")
        if isinstance(spec, Switch):
            self.steps.append(f"switch {name}")
            box.click()
        elif clear.count() and self.chance.random() < 0.4:
            self.steps.append(f"clear {name}")
            clear.click()
        elif control.locator(".mantine-Select-root").count():
            box.click()
            options = self.page.get_by_role("option")
            options.first.wait_for()
            option = options.nth(self.chance.randrange(options.count()))
            self.steps.append(f"{name}: {option.inner_text()}")
            option.click()
        else:
            self.steps.append(f"{name}={(text := self.draw(spec, control, box.input_value()))}")
            box.fill(text)

    def draw(self, spec, control, now):
        if isinstance(spec, Day):
            calendar = control.locator("[data-calendar]")
            first, last = (date.fromisoformat(calendar.get_attribute(at)) for at in ("min", "max"))
            if first.year == 1900:
                first, last = date(2021, 3, 1), date(2021, 9, 1)
            day = last - timedelta(self.chance.randint(0, (last - first).days // 2))
            return f"{day.year}/{day.month}/{day.day}"
        if isinstance(spec, Number):
            near = float(now or min(spec.maximum / 2, 500)) * self.chance.uniform(0.7, 1.3)
            value = min(max(near or spec.maximum / 4, spec.minimum), spec.maximum)
            return str(round(value)) if isinstance(spec, Integer) else f"{value:.4g}"
        return "25、8" if isinstance(spec, Several) and isinstance(spec.item, Number) else now

    def undo_if_refused(self):
        """A refused value is not hidden: the result is greyed out under a notice."""
        for _ in OWN_FIGURES:
            if self.page.locator("#answer").count() and not self.page.locator(".stale").count():
                return
            assert self.page.locator(".notice").count(), self.steps
            self.steps.append("back, since refused")
            self.page.go_back()
            self.rest()


def numbers(site, analysis, values):
    reply = site.get(f"{analysis.id}?{urlencode(values)}").json
    return reply.get("summary"), reply.get("answer")


def unseen_settings(site, analysis, values, on_show):
    """Found by taking each out of the link in turn, and not from the declarations."""
    page, _ = site.page(f"{analysis.id}?{urlencode(values | {'mode': 'brief'})}")
    brief, whole = text_of(by_id(page, "assumptions")), numbers(site, analysis, values)
    for name in values.keys() - {"dataset"}:  # The badge and the brief's "Data" name that.
        label = translate("en", analysis.text_key(f"parameter.{name}.label"))
        is_drawing = analysis.parameters.specs()[name].place == "charts"
        if name in on_show and (is_drawing or label in brief):
            continue
        if numbers(site, analysis, {k: v for k, v in values.items() if k != name}) != whole:
            yield name


@pytest.mark.parametrize(
    ("start", "steps"),
    [
        ("omicron", 5),
        ("beds", 5),
        *(pytest.param(start, LONG, marks=pytest.mark.sweep) for start in (*QUICK, *COPIED)),
    ],
)
def test_any_path_gives_the_page_of_its_own_link(start, steps, visit, official_site, official):
    analysis = ANALYSES[start.partition("?")[0]]
    visitor, fresh = (visit(start, official_site, script=WITHOUT_PLOTS) for _ in range(2))
    walk = Walk(visitor, analysis, f"{start} {steps} {os.environ.get('SWEEP_SEED', '')}")
    for _ in range(steps):
        walk.step()
        walk.undo_if_refused()
        on_show = visitor.page.evaluate(ON_SHOW)
        address = visitor.page.evaluate("location.href")
        assert fresh.open(address).page.evaluate(ON_SHOW) == on_show, (address, walk.steps)
        if "#answer" in on_show:
            copied = fresh.page.evaluate("mitooshi.page.pinned")
            assert visitor.page.evaluate("mitooshi.page.pinned") == copied, walk.steps
        unseen = list(unseen_settings(official, analysis, visitor.query, on_show))
        assert unseen == [], (address, walk.steps)
