import pytest

from layouts.site import VIEWS


@pytest.mark.parametrize("link", ["", "data", *VIEWS])
def test_a_page_draws_on_a_phone_in_japanese(visit, link):
    visitor = visit(link, locale="ja-JP", viewport={"width": 390, "height": 800}, has_touch=True)
    assert visitor.page.get_attribute("html", "lang") == "ja"
    assert visitor.page.locator(".notice").count() == 0
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert visitor.query == {}
    assert visitor.page.inner_text("#answer" if link in VIEWS else "h1")
