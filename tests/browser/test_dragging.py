"""While a slider moves, the charts in view follow it, and no other passes for current."""

import httpx
import pytest
from playwright.sync_api import expect

# Holds back the request for the whole page, which a slider that rests would make.
HOLD = """() => {
    const fetch = window.fetch, released = new Promise((go) => (window.release = go));
    window.fetch = async (address, options) => {
        if (String(address).endsWith("_update") && !JSON.parse(options.body).inView) await released;
        return fetch(address, options);
    };
}"""


def test_charts_out_of_view_are_marked_until_they_have_caught_up(visit):
    visitor = visit("omicron")
    page, before = visitor.page, {name: visitor.plotted(name) for name in ("severe", "gdp")}
    page.evaluate(HOLD)
    page.evaluate("() => { window.print = () => (window.printed = document.body.className) }")
    visitor.grab("rel_brn")(60)
    page.mouse.up()
    expect(visitor.block("gdp")).to_have_attribute("data-behind", "")
    expect(visitor.block("severe")).not_to_have_attribute("data-behind", "")
    page.wait_for_function(
        "(old) => document.querySelector('.js-plotly-plot')._fullData[0].y.at(-1) != old",
        arg=before["severe"][-1],
    )
    assert visitor.plotted("gdp") == before["gdp"]

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(visitor.block("gdp")).to_be_hidden()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.keyboard.press("Control+p")
    assert page.evaluate("window.printed") is None

    page.evaluate("release()")
    page.wait_for_function("() => window.printed !== undefined")
    assert "updating" not in page.evaluate("window.printed")
    expect(page.locator("[data-behind]")).to_have_count(0)
    address = f"{visitor.site}api/v1/omicron.json"
    weekly = httpx.get(address, params=visitor.query, trust_env=False).json()["tables"]["weekly"]
    for name, old in before.items():
        assert old != visitor.plotted(name) == pytest.approx([row[name] for row in weekly])
