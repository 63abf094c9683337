"""Write docs/methods/published.md, which sets every published figure beside ours."""

import sys
from pathlib import Path

from benchmarks.published import beppu, kurahashi, nishiura_june, nishiura_september, saito
from benchmarks.published.document import Section
from benchmarks.published.page import markdown, totals
from benchmarks.published.product import Product
from benchmarks.running import data_folder, scratch_settings
from mitooshi.errors import InputError
from mitooshi.runtime.runner import Runner

PAGE = Path(__file__).parents[2] / "docs/methods/published.md"


def sections(product: Product) -> list[Section]:
    modules = (saito, beppu, kurahashi, nishiura_june, nishiura_september)
    found = [Section(module.DOCUMENT, module.rows(product)) for module in modules]
    for link in (chart.link for section in found for chart in section.document.charts):
        if link:
            product.result(link)  # A link that does not open must not reach the page.
    return found


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        try:
            found = sections(Product(Runner(settings)))
        except InputError as error:
            sys.exit(f"{PAGE.name} is unchanged. {error.message.text('en')}")
    PAGE.write_text(markdown(found), encoding="utf-8", newline="\n")
    print(totals(found))


if __name__ == "__main__":
    main()
