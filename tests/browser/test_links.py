"""The address is the state."""

import pytest
from playwright.sync_api import expect


def test_charts_and_address_follow_a_slider_before_it_is_released(visit):
    visitor = visit("variant-sir")
    drag, curves = visitor.grab("mu2"), [visitor.plotted("chosen", 1)]
    for pixels in (25, 50, 75):
        answer = visitor.answer
        drag(pixels)
        expect(visitor.page.locator("#answer")).not_to_have_text(answer)
        visitor.settle().until(mu2=visitor.box("mu2").input_value())
        curves.append(visitor.plotted("chosen", 1))
    visitor.page.mouse.up()
    peaks = [max(curve) for curve in curves]
    assert peaks == sorted(set(peaks))


def test_the_address_opened_afresh_shows_the_same_and_back_undoes_each_gesture(visit):
    visitor = visit("omicron")
    first_answer, first_curve = visitor.answer, visitor.plotted("severe")
    drag = visitor.grab("rel_brn")
    drag(10)
    visitor.page.wait_for_timeout(500)  # A pause in mid-drag is no step of its own.
    drag(30)
    visitor.page.mouse.up()
    visitor.settle().page.wait_for_timeout(500)
    dragged = visitor.query
    visitor.box("rel_ve").fill("0.333")
    visitor.until(rel_ve="0.333").page.get_by_text("Advanced", exact=True).click()
    visitor.box("boosters").click()
    visitor.until(boosters="false").page.wait_for_timeout(500)

    other = visit(visitor.page.evaluate("location.href"))
    assert other.box("rel_brn").input_value() == dragged["rel_brn"]
    expect(other.control("rel_ve").get_by_role("slider")).to_have_attribute(
        "aria-valuenow", "0.333"
    )
    expect(other.box("boosters")).not_to_be_checked()
    assert (other.answer, other.plotted("severe")) == (visitor.answer, visitor.plotted("severe"))

    while visitor.query != dragged:
        visitor.page.go_back()
    expect(visitor.box("rel_ve")).to_have_value("0.6")
    visitor.page.go_back()
    expect(visitor.box("rel_brn")).to_have_value("1.25")
    expect(visitor.page.locator("#answer")).to_have_text(first_answer)
    assert (visitor.query, visitor.settle().plotted("severe")) == ({}, first_curve)
    visitor.page.go_forward()
    expect(visitor.box("rel_brn")).to_have_value(dragged["rel_brn"])


@pytest.mark.sweep
def test_a_preset_sets_the_controls_and_reset_clears_them(visit):
    visitor = visit("variant-sir?mu1=0.5")
    visitor.choose("preset", "Fig. 13: breakthrough, five groups")
    expect(visitor.box("a_v")).to_have_value("0.0024")
    assert visitor.settle().query == {"preset": "fig13"}
    visitor.box("a_v").fill("0")  # The declared default, but not the preset's.
    expect(visitor.until(a_v="0").page.get_by_text("Changed from this preset")).to_be_visible()
    visitor.page.get_by_role("button", name="Reset").click()
    expect(visitor.box("breakthrough")).to_have_value("0")
    assert visitor.query == {}


@pytest.mark.sweep
def test_another_view_replaces_the_charts_and_sliders_still_work(visit):
    visitor = visit("variant-sir")
    visitor.choose("view", "Variant 1, with and without variant 2")
    expect(visitor.block("chosen")).to_contain_text("Variant 1 on its own")
    assert round(max(visitor.settle().plotted("chosen", 1)), 5) == 0.30052
    visitor.control("mu1").get_by_role("slider").press("ArrowRight")
    visitor.until(mu1="0.19").page.wait_for_timeout(200)
    assert max(visitor.plotted("chosen", 1)) > 0.31


def test_changing_language_keeps_the_settings_and_carries_on(visit):
    visitor = visit("omicron?rel_brn=1&rel_severity=1")
    visitor.page.get_by_role("link", name="日本語").click()
    expect(visitor.page.locator("#answer")).to_contain_text("最大152人")
    assert visitor.page.get_attribute("html", "lang") == "ja"
    visitor.settle().page.get_by_role("link", name="前回の振り返り").click()
    expect(visitor.page).to_have_url(f"{visitor.site}omicron-review?lang=ja")


@pytest.mark.sweep
def test_a_click_on_a_contour_chart_opens_that_scenario(visit):
    visitor = visit("omicron-contours")
    visitor.click_point("iso-severe-rel_brn", 1.6, 0.5)
    visitor.until(rel_brn="1.6", rel_ve="0.6", rel_severity="0.5", emergency="false")
    expect(visitor.box("rel_brn")).to_have_value("1.6")
    visitor.page.go_back()
    visitor.block("iso-ern").wait_for()
    visitor.settle().click_point("iso-ern", 0.1, 2.5)
    assert visitor.until(rel_ve="0.1", rel_brn="2.5").answer


@pytest.mark.sweep
def test_a_click_on_a_small_multiple_opens_that_scenario(visit):
    visitor = visit("omicron-scenarios?log=true")
    visitor.click_point("brn-0", "2022-03-24", visitor.plotted("brn-0", 6)[13], axis="xaxis3")
    assert visitor.until(rel_brn="1", rel_ve="0.2", rel_severity="1").answer


@pytest.mark.sweep
def test_region_and_day_on_real_data_and_a_copied_link_pins_them(visit, official_site):
    visitor = visit("rt", official_site, permissions=["clipboard-read", "clipboard-write"])
    visitor.choose("region", "Osaka")
    assert visitor.until(region="Osaka").query == {"region": "Osaka"}
    visitor.page.get_by_role("button", name="Copy link: this result").click()
    copied = visitor.page.evaluate("navigator.clipboard.readText()")
    assert "as_of=2023-05-08" in copied
    assert visit(copied, official_site).answer == visitor.answer

    visitor.box("as_of").fill("2021-04-07")
    visitor.until(as_of="2021-04-07").control("as_of").get_by_role("slider").press("ArrowRight")
    expect(visitor.until(as_of="2021-04-08").box("as_of")).to_have_value("2021-04-08")
    expect(visitor.page.locator("#badges")).to_contain_text("8 April 2021")


@pytest.mark.sweep
def test_zoom_survives_a_slider(visit):
    visitor = visit("variant-sir")
    plot = visitor.block("chosen").locator(".js-plotly-plot")
    area = plot.locator(".nsewdrag").bounding_box()
    visitor.page.mouse.move(area["x"] + 100, area["y"] + 50)
    visitor.page.mouse.down()
    visitor.page.mouse.move(area["x"] + 400, area["y"] + 200, steps=5)
    visitor.page.mouse.up()
    visitor.page.wait_for_timeout(300)
    zoomed = plot.evaluate("(plot) => plot._fullLayout.xaxis.range")
    visitor.box("mu2").fill("0.5")
    visitor.until(mu2="0.5").page.wait_for_timeout(200)
    assert plot.evaluate("(plot) => plot._fullLayout.xaxis.range") == zoomed
    assert zoomed[1] < 150


@pytest.mark.sweep
def test_the_drawer_on_a_phone(visit):
    visitor = visit("omicron", viewport={"width": 390, "height": 800})
    expect(visitor.box("rel_brn")).to_be_hidden()
    visitor.page.get_by_role("button", name="Change settings").click()
    visitor.box("rel_brn").fill("1.1")
    visitor.until(rel_brn="1.1").page.get_by_role("button", name="Close").click()
    expect(visitor.box("rel_brn")).to_be_hidden()


@pytest.mark.sweep
def test_a_default_that_depends_on_another_setting_follows_it(visit, official_site):
    visitor = visit("rt?series=mumps&si_mean=10", official_site)
    expect(visitor.box("si_sd")).to_have_value("5")
    visitor.box("si_mean").fill("18")
    expect(visitor.box("si_sd")).to_have_value("9")
    visitor.box("si_sd").fill("5")  # No longer the default, so the address must hold it.
    visitor.until(si_mean="18", si_sd="5").box("si_sd").fill("")
    assert visitor.until(si_sd=None).page.locator(".notice").count() == 0
