"""The file of regions that is in view, and what it says of the counts' regions."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.library.search import FileScope, Query, search
from mitooshi.datasets.storage.file_cache import FileCache
from mitooshi.errors import MissingDataError


class StatedRegions:
    """Remembers both, since every request asks, and a tree of many regions is slow to find."""

    def __init__(self, cache: FileCache) -> None:
        self._cache = cache
        self._parents = lru_cache(maxsize=16)(self._find_parents)
        self._placed = lru_cache(maxsize=32)(self._with_parents)

    def applied(self, view: FileScope, counts: CaseCounts) -> CaseCounts:
        has_tree = counts.origin != "sample" and self._parents(view)
        return self._placed(view, counts) if has_tree else counts

    def _with_parents(self, view: FileScope, counts: CaseCounts) -> CaseCounts:
        return replace(counts, stated_parents=self._parents(view))

    def _find_parents(self, view: FileScope) -> Mapping[str, str]:
        try:
            table = search(self._cache, view._replace(sample=False), Query(("parent",)))[0].table
        except MissingDataError:
            return {}
        return table.stated("parent")
