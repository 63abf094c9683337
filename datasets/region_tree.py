"""Which of a file's regions lie within others, so that a whole is never added to its own part."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mitooshi.datasets.regions import (
    GROUPS,
    NATION,
    PREFECTURES,
    SUM,
    WHOLE,
    canonical_region,
    regions_named,
)
from mitooshi.datasets.spelling import fold, is_total
from mitooshi.datasets.totals import (
    UNASSIGNED,
    equals_sum,
    is_repeat,
    names_a_total,
    share_of,
    total_among,
    total_stem,
)
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Flags, Floats

_KNOWN = frozenset([NATION, WHOLE, *GROUPS, *PREFECTURES])
_CITY_OF_WARD = re.compile(r"(.+?市).+区")
_TOKYO_WARDS = """
    千代田 chiyoda 中央 chuo 港 minato 新宿 shinjuku 文京 bunkyo 台東 taito 墨田 sumida 江東 koto
    品川 shinagawa 目黒 meguro 大田 ota 世田谷 setagaya 渋谷 shibuya 中野 nakano 杉並 suginami
    豊島 toshima 北 kita 荒川 arakawa 板橋 itabashi 練馬 nerima 足立 adachi 葛飾 katsushika
    江戸川 edogawa
""".split()  # noqa: SIM905


@dataclass(frozen=True, eq=False)
class RegionTree:
    """`counts` gives [region, time]. Without it, only names show what lies within what.

    `stated` gives parents from a file of regions. They come first, and need no counts of their own.
    """

    regions: Sequence[str]
    counts: Callable[[], Floats] | None = None
    stated: Mapping[str, str] = field(default_factory=dict)

    def resolve(self, asked: Sequence[str]) -> tuple[str, ...]:
        """The regions that make up those asked for, with nobody counted twice."""
        parts = dict.fromkeys(part for text in asked for part in self._named(text))
        if not parts:
            raise InputError(message("data.region.none"), "region")
        if len(parts) == 1:
            return tuple(parts)
        if parts.keys() >= set(self.roots):
            return self.roots
        return tuple(part for part in parts if parts.keys().isdisjoint(self.ancestors(part)))

    def ancestors(self, region: str) -> Iterator[str]:
        return _ancestors(region, self.parents)

    @property
    def whole(self) -> str:
        """The region that holds all the others, or SUM if none does."""
        return self.roots[0] if len(self.roots) == 1 else SUM

    def members(self, name: str) -> tuple[str, ...]:
        """The regions that add up to a sum, a stated parent or a total; none for any other."""
        if name not in self.regions:
            return self.roots if name == SUM else self.groups.get(name, ())
        parts = tuple(part for part, whole in self.parents.items() if whole == name)
        if not parts or self.counts is None:
            return ()
        curves = dict(zip(self.regions, self.counts(), strict=True))
        share = share_of(np.array([curves[part] for part in parts]), curves[name])
        return parts if share >= 1 - UNASSIGNED else ()

    def means_whole(self, text: str) -> bool:
        """Whether it asks for everything, in a word that is no region's name here."""
        return (
            (is_total(text) or text == SUM)
            and text not in self.regions
            and not (canonical_region(text) == NATION and NATION in self.regions)
        )

    @cached_property
    def roots(self) -> tuple[str, ...]:
        """Those that lie within no other, and so add up to everything."""
        tops = [name for name in self.regions if name not in self.parents]
        return tuple([name for name in tops if not is_repeat(name)] or tops)

    @cached_property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The stated parents that have no counts of their own, with what lies within each."""
        held, members = set(self.regions), dict[str, list[str]]()
        for region in self.regions if self.stated else ():
            for parent in _ancestors(region, self.stated):
                if parent not in held:
                    members.setdefault(parent, []).append(region)
        return {name: tuple(within) for name, within in members.items()}

    @cached_property
    def is_leaf(self) -> Flags:
        """By region: whether it is neither the sum of others nor a repeat of them."""
        repeats = [name for name in self.regions if is_repeat(name) and name not in self.roots]
        return ~np.isin(self.regions, [*self.parents.values(), *repeats])

    @cached_property
    def parents(self) -> dict[str, str]:
        held, parents, abroad = set(self.regions), dict[str, str](), set[str]()
        for region in self.regions if self.stated else ():
            if parent := next((n for n in _ancestors(region, self.stated) if n in held), None):
                parents[region] = parent
        counted = [name for name in self.regions if not is_repeat(name)]
        if self.counts is not None and not held <= _KNOWN:
            curves = dict(zip(self.regions, self.counts(), strict=True))
            # A region that the file of regions lists is the total only of what it says.
            listed = {*self.stated, *self.stated.values()}
            _Placer({name: curves[name] for name in counted}, parents, listed).place()
            # In a list of countries, Japan is the total of none.
            others = {name for name in counted if name not in parents} - _KNOWN
            if NATION in held and held.isdisjoint(PREFECTURES) and others:
                summed = np.nansum([curves[name] for name in others])
                abroad = others if summed > (1 + UNASSIGNED) * np.nansum(curves[NATION]) else abroad
        for region in counted:
            wider = [*(name for name in GROUPS if region in GROUPS[name]), WHOLE]
            wider += [] if region in abroad else [NATION]
            parent = next((name for name in wider if name in held and name != region), None)
            if parent and region != NATION and region not in _ancestors(parent, parents):
                parents.setdefault(region, parent)
        return parents

    def _named(self, text: str) -> tuple[str, ...]:
        if text == SUM and text not in self.regions:
            return self.roots
        group = self.groups.get(text) or self.groups.get(canonical_region(text) or text)
        return group or regions_named(text, self.regions)


@dataclass(frozen=True)
class _Placer:
    """Districts and municipalities have no fixed names, so their numbers must place them."""

    curves: dict[str, Floats]
    parents: dict[str, str]
    listed: set[str]

    def place(self) -> None:
        self._place_wards_of_cities()
        self._place_neighbours()
        self._place_under_total(self._local)
        self._place_in_prefectures()
        if not self.curves.keys() & {NATION, WHOLE}:
            self._place_under_total(self._tops)

    @property
    def _tops(self) -> list[str]:
        return [name for name in self.curves if name not in self.parents]

    @property
    def _local(self) -> list[str]:
        return [name for name in self._tops if name not in _KNOWN]

    def _of(self, names: Sequence[str]) -> Floats:
        return np.array([self.curves[name] for name in names])

    def _adopt(self, parts: Sequence[str], whole: str, least: float) -> bool:
        fits = bool(parts) and share_of(self._of(parts), self.curves[whole]) > least
        if fits:
            self.parents.update(dict.fromkeys(parts, whole))
        return fits

    def _place_wards_of_cities(self) -> None:
        """横浜市鶴見区 lies in 横浜市, or in 横浜市計."""
        cities = {total_stem(name): name for name in self.curves}
        for name in self._local:
            if (found := _CITY_OF_WARD.fullmatch(fold(name))) and found[1] in cities:
                self.parents[name] = cities[found[1]]

    def _place_neighbours(self) -> None:
        """A subtotal stands just before or just after its parts. The smallest are found first."""
        tops = self._tops
        sizes = np.nansum(self._of(tops), axis=1)
        first = next((name for name in tops if name not in (NATION, WHOLE)), "")
        totals_first = first in _KNOWN or names_a_total(first)
        for name in [tops[at] for at in np.argsort(sizes, kind="stable")]:
            if name in self.parents or name in self.listed or name in (NATION, WHOLE, *GROUPS):
                continue
            at, fits = tops.index(name), list[list[str]]()
            after, before = np.arange(at + 1, len(tops)), np.arange(at)[::-1]
            for side in (after, before) if totals_first else (before, after):
                run = side[: np.searchsorted(np.cumsum(sizes[side]), sizes[at] + 0.5)]
                if sizes[run].sum() >= (1 - UNASSIGNED) * sizes[at]:
                    fits += filter(None, [self._parts_among([tops[n] for n in run], name)])
            if fits:
                best = max(fits, key=lambda parts: np.nansum(self._of(parts)))
                self.parents.update(dict.fromkeys(best, name))
                kept = [n for n, top in enumerate(tops) if top not in self.parents]
                tops, sizes = [tops[n] for n in kept], sizes[kept]

    def _parts_among(self, run: list[str], name: str) -> list[str]:
        parts = run[: next((at for at, part in enumerate(run) if part in _KNOWN), None)]
        whole = self.curves[name]
        if not parts:
            return []
        if name in PREFECTURES or names_a_total(name):
            return parts if share_of(self._of(parts), whole) >= 1 - UNASSIGNED else []
        # Among hundreds of neighbours some add up by chance on one date, but not on many.
        curves = self._of(parts)
        telling = np.count_nonzero(whole > 0) >= 4 and np.count_nonzero(np.nansum(curves, 1)) > 1
        return parts if telling and equals_sum(curves, whole) else []

    def _place_under_total(self, names: list[str]) -> None:
        total = total_among(names, self._of(names))
        if total and total not in _KNOWN and total not in self.listed:
            # A subtotal that has its parts is the total of the rest only if they fit in it too.
            own = [part for part, whole in self.parents.items() if whole == total]
            rest = [name for name in names if name != total]
            if not own or share_of(self._of([*own, *rest]), self.curves[total]):
                self.parents.update(dict.fromkeys(rest, total))

    def _place_in_prefectures(self) -> None:
        order, unplaced = list(self.curves), self._local
        prefectures = [name for name in order if name in PREFECTURES]
        for prefecture in prefectures:
            after = order[order.index(prefecture) + 1 :]
            under = after[: next((at for at, name in enumerate(after) if name in _KNOWN), None)]
            wards = [name for name in unplaced if prefecture == "Tokyo" and _is_ward(name)]
            own = [part for part, whole in self.parents.items() if whole == prefecture]
            for parts, least in (
                (unplaced if len(prefectures) == 1 else [], 0.0),
                ([name for name in under if name in unplaced], 1 - UNASSIGNED),
                (wards, 0.0),
            ):
                if self._adopt([*own, *parts], prefecture, least) and parts:
                    break


def _ancestors(region: str, parents: Mapping[str, str]) -> Iterator[str]:
    seen = {region}
    while (region := parents.get(region, "")) and region not in seen:
        seen.add(region)
        yield region


def _is_ward(name: str) -> bool:
    return name.lower().removesuffix("区").removesuffix("-ku") in _TOKYO_WARDS
