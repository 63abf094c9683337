"""The forecast's model in the address, and the fold over the extensions of Rt."""

import pytest
from playwright.sync_api import expect


@pytest.mark.sweep
def test_a_date_takes_the_model_with_it_and_the_extensions_unfold(visit):
    visitor = visit("forecast")
    visitor.box("as_of").fill("2021-08-01")
    assert visitor.until(as_of="2021-08-01").query["model"] == "blend"
    expect(visitor.block("newer")).to_have_count(0)
    expect(visitor.block("extended-rt")).to_be_hidden()
    visitor.block("extensions").get_by_text("Show its two charts").click()
    expect(visitor.block("extended-rt").locator(".main-svg").first).to_be_visible()

    visitor.open("rt?as_of=2021-08-01")
    assert "model=blend" in visitor.page.locator("[data-tab=forecast]").get_attribute("href")
