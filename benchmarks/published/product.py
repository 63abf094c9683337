"""The product, as the documents' modules reach it."""

from typing import Any

from benchmarks.running import uncached
from mitooshi.analyses.core import Comparison, Result, Table, where
from mitooshi.analyses.registry import ANALYSES
from mitooshi.errors import MissingDataError
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner


class Product:
    """Gives the result that a link shows, so that no row can differ from its link."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self._results: dict[str, Result] = {}

    def result(self, link: str) -> Result:
        if link not in self._results:
            self._results[link] = uncached(self.runner, link)
        if self._results[link].data.origin == "sample":
            raise MissingDataError(message("data.missing.kind", what=link), "data")
        return self._results[link]

    def figure(self, link: str, name: str) -> Any:
        return self.result(link).summary[name]

    def rows(self, link: str, table: str, **values: object) -> Table:
        found = self.result(link).tables[table]
        return where(found, **values) if values else found


def comparisons(analysis: str, name: str) -> list[Comparison]:
    """Those that the analysis shows under "Method" with a label of this name."""
    return [one for one in ANALYSES[analysis].comparisons() if one.label.key.endswith(f".{name}")]
