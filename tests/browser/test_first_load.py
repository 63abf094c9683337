"""What a browser fetches, counted by Chromium itself."""

FETCHED = """() => ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
    .map(({ name, transferSize }) => [name, transferSize])"""


def test_the_first_load_is_no_larger_than_the_first_releases_and_the_next_fetches_no_script(visit):
    visitor = visit("omicron")
    first = visitor.page.evaluate(FETCHED)
    second = visitor.open("variant-sir").page.evaluate(FETCHED)
    assert any("plotly" in name and size > 500_000 for name, size in first)
    assert sum(size for _, size in first) < 1_830_000
    assert any("plotly" in name for name, _ in second)
    again = {name: size for name, size in second if size and (".js" in name or ".css" in name)}
    # Dash gives its late chunks no fingerprint, so they are asked after. 300 stands for headers.
    assert all("/dcc/async-" in name and size == 300 for name, size in again.items()), again
    assert sum(size for _, size in second) < 100_000
