"""Which of a file's regions lie within others, so that a whole is never added to its own part."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mitooshi.datasets.regions import GROUPS, NATION, PREFECTURES, WHOLE, regions_named
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Flags, Floats

_UNASSIGNED = 0.05  # The share of a total that may belong to none of its parts.
_TOKYO_WARDS = """
    千代田 chiyoda 中央 chuo 港 minato 新宿 shinjuku 文京 bunkyo 台東 taito 墨田 sumida 江東 koto
    品川 shinagawa 目黒 meguro 大田 ota 世田谷 setagaya 渋谷 shibuya 中野 nakano 杉並 suginami
    豊島 toshima 北 kita 荒川 arakawa 板橋 itabashi 練馬 nerima 足立 adachi 葛飾 katsushika
    江戸川 edogawa
""".split()  # noqa: SIM905


@dataclass(frozen=True, eq=False)
class RegionTree:
    """`counts` gives [region, time]. Without it, only names show what lies within what."""

    regions: Sequence[str]
    counts: Callable[[], Floats] | None = None

    def resolve(self, asked: Sequence[str]) -> tuple[str, ...]:
        """The regions that make up those asked for, with nobody counted twice."""
        parts = dict.fromkeys(part for text in asked for part in regions_named(text, self.regions))
        if not parts:
            raise InputError(message("data.region.none"), "region")
        if len(parts) == 1:
            return tuple(parts)
        return tuple(part for part in parts if parts.keys().isdisjoint(self.ancestors(part)))

    def ancestors(self, region: str) -> Iterator[str]:
        while region := self.parents.get(region, ""):
            yield region

    @cached_property
    def is_leaf(self) -> Flags:
        """By region: whether no other lies within it."""
        return ~np.isin(self.regions, list(self.parents.values()))

    @cached_property
    def parents(self) -> dict[str, str]:
        held, parents = set(self.regions), self._local_parents()
        for region in held - parents.keys() - {NATION}:
            wider = [*(name for name in GROUPS if region in GROUPS[name]), WHOLE, NATION]
            if parent := next((name for name in wider if name in held and name != region), None):
                parents[region] = parent
        return parents

    def _local_parents(self) -> dict[str, str]:
        """Districts and municipalities have no fixed names, so their numbers must place them."""
        known = {NATION, WHOLE, *GROUPS, *PREFECTURES}
        local = [name for name in self.regions if name not in known]
        if not local or self.counts is None:
            return {}
        curves = dict(zip(self.regions, self.counts(), strict=True))

        def share(parts: Sequence[str], whole: str) -> float:
            """How much of the whole they make up; 0 if they ever exceed it."""
            summed, total = np.nansum([curves[name] for name in parts], axis=0), curves[whole]
            fits = parts and np.nansum(total) > 0 and not (summed > total + 0.5).any()
            return float(summed[~np.isnan(total)].sum() / np.nansum(total)) if fits else 0.0

        largest = max(local, key=lambda name: np.nansum(curves[name]))
        others = [name for name in local if name != largest]
        is_total = len(others) > 1 and share(others, largest) >= 1 - _UNASSIGNED
        parents = dict.fromkeys(others, largest) if is_total else {}
        unplaced = [largest] if is_total else local
        prefectures = [name for name in self.regions if name in PREFECTURES]
        for prefecture in prefectures:
            after = self.regions[self.regions.index(prefecture) + 1 :]
            under = after[: next((at for at, name in enumerate(after) if name in known), None)]
            wards = [name for name in unplaced if prefecture == "Tokyo" and _is_ward(name)]
            for parts, least in (
                (unplaced if len(prefectures) == 1 else [], 0.0),
                ([name for name in under if name in unplaced], 1 - _UNASSIGNED),
                (wards, 0.0),
            ):
                if share(parts, prefecture) > least:
                    parents |= dict.fromkeys(parts, prefecture)
        return parents


def _is_ward(name: str) -> bool:
    return name.lower().removesuffix("区").removesuffix("-ku") in _TOKYO_WARDS
