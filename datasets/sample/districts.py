"""The weekly sample in detail: invented districts and ages that add up to its regions."""

from dataclasses import replace
from functools import cache

import numpy as np

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.sample.weekly import sample_diseases

_DISTRICTS = ("North", "East", "Centre", "West", "Harbour", "South", "Hills", "Lakes")
_PER_REGION = (8, 6, 4, 3, 2, 2)
_AGES = ("0-4", "5-9", "10-14", "15-19", "20-39", "40-59", "60+")
_YOUNG = np.array([0.62, 0.22, 0.07, 0.02, 0.04, 0.02, 0.01])
_EVERYONE = np.array([0.14, 0.22, 0.18, 0.08, 0.17, 0.13, 0.08])


@cache
def sample_districts() -> dict[str, CaseCounts]:
    rng = np.random.default_rng([2021, 4])
    return {name: _in_detail(counts, rng) for name, counts in sample_diseases().items()}


def _in_detail(whole: CaseCounts, rng: np.random.Generator) -> CaseCounts:
    weeks, parents = np.arange(len(whole.dates)), dict[str, str]()
    all_sites = np.ones_like(whole.counts) if whole.sites is None else whole.sites
    counts, sites = [whole.counts], [all_sites]
    for row, (region, number) in enumerate(zip(whole.regions, _PER_REGION, strict=True)):
        parents |= {f"{region} {name}": region for name in _DISTRICTS[:number]}
        own = np.bincount(np.arange(int(all_sites[row, 0])) % number).astype(np.float64)
        # Each district runs ahead of the others for some months, and then behind.
        pull = own * np.exp(0.45 * np.sin(weeks[:, None] / 9 + rng.uniform(0, 7, number)))
        split = rng.multinomial(whole.counts[row].astype(int), pull / pull.sum(1, keepdims=True))
        counts.append(split.T.astype(np.float64))
        sites.append(np.outer(own, np.ones(len(weeks))))
    every = np.vstack(counts)
    shares = _EVERYONE if whole.series.endswith(("influenza", "covid-19")) else _YOUNG
    by_age = np.full((len(every), len(_AGES), len(weeks)), np.nan)
    by_age[: len(whole.regions)] = rng.multinomial(whole.counts.astype(int), shares).swapaxes(1, 2)
    return replace(
        whole,
        regions=(*whole.regions, *parents),
        counts=every,
        sites=np.vstack(sites),
        ages=_AGES,
        by_age=by_age,
        parents=parents,
    )
