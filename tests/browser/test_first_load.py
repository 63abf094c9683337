"""What a browser fetches, counted by Chromium itself."""

FETCHED = """() => ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
    .map(({ name, transferSize }) => [name, transferSize])"""


def test_the_first_load_is_under_2_mb_and_the_next_fetches_no_script(visit):
    visitor = visit("omicron")
    first = visitor.page.evaluate(FETCHED)
    second = visitor.open("variant-sir").page.evaluate(FETCHED)
    assert any("plotly" in name and size > 500_000 for name, size in first)
    assert sum(size for _, size in first) < 2_000_000
    assert any("plotly" in name for name, _ in second)
    assert [name for name, size in second if size and (".js" in name or ".css" in name)] == []
    assert sum(size for _, size in second) < 100_000
