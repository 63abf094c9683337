"""The parameters of `immunity`, and checking them against the doses at hand."""

from datetime import date, timedelta
from typing import Annotated

from mitooshi.analyses.core import (
    Choice,
    Day,
    Domain,
    Name,
    Number,
    Parameters,
    Preset,
    Resolved,
    Several,
    Switch,
)
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.immunity.doses import entered_late
from mitooshi.analyses.shared.immunity.programme import dose_population
from mitooshi.analyses.shared.selection import (
    DatasetIds,
    check_as_of,
    pinned_dataset,
    region_choices,
    region_names,
)
from mitooshi.datasets.regions import NATION, canonical_region, default_region, region_label
from mitooshi.datasets.sources import PUBLIC
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import message
from mitooshi.models.vaccination import japan
from mitooshi.models.vaccination.immunity import BUILD_UP, EFFECTIVENESS

CEILINGS = ("ceiling_12_14", "ceiling_15_29", "ceiling_30_44", "ceiling_45_64")
UPTAKE = {"1": (0.55, 0.55, 0.60, 0.75), "2": (0.75, 0.75, 0.80, 0.80)}
NATIONAL_PACE = 600_000.0

_SLIDES_END = date(2021, 11, 30)
_LONGEST = timedelta(days=1096)
_PITFALL = {"variant": ("true",)}
_OF_REGION = ("region",)
_LATE = {"late_entry": ("true",)}


def _ceiling(group: int) -> Number:
    marks = tuple(ceilings[group] for ceilings in UPTAKE.values())
    return Number(0, 1, step=0.01, marks=marks, source="nishiura", belongs_to=("uptake",))


def _days(low: float, high: float, mark: float) -> Number:
    return Number(
        low, high, step=0.1, unit="days", marks=(mark,), source="nishiura", place="advanced",
        only_when=_LATE,
    )  # fmt: skip


class ImmunityParameters(Parameters):
    preset: Annotated[str, Preset({"rollout": {}, "pitfall": {"variant": True}}, "nishiura")] = (
        "rollout"
    )
    dataset: DatasetIds = None
    doses_from: Annotated[str | None, Choice(("files", "stored"), place="link", source="data")] = (
        None
    )
    region: Annotated[tuple[str, ...] | None, Several(Name(), 50, rebuilds=True, source="data")] = (
        None
    )
    uptake: Annotated[str, Choice(tuple(UPTAKE), source="nishiura", rebuilds=True)] = "1"
    doses_per_day: Annotated[
        float | None,
        Number(0, 2e6, step=1000, marks=(NATIONAL_PACE,), source="nishiura", belongs_to=_OF_REGION),
    ] = None
    ve: Annotated[
        float, Number(0, 1, step=0.01, symbol="VE", marks=(EFFECTIVENESS,), source="nishiura")
    ] = EFFECTIVENESS
    ceiling_12_14: Annotated[float | None, _ceiling(0)] = None
    ceiling_15_29: Annotated[float | None, _ceiling(1)] = None
    ceiling_30_44: Annotated[float | None, _ceiling(2)] = None
    ceiling_45_64: Annotated[float | None, _ceiling(3)] = None
    r0: Annotated[
        float, Number(0.5, 20, step=0.1, symbol="R₀", marks=(3, 5), source="nishiura")
    ] = 5.0
    variant: Annotated[bool, Switch(source="nishiura")] = False
    earlier_r0: Annotated[
        float, Number(0.5, 20, step=0.1, marks=(3,), source="nishiura", only_when=_PITFALL)
    ] = 3.0
    variant_at: Annotated[
        float, Number(0, 1, step=0.01, marks=(0.35,), source="nishiura", only_when=_PITFALL)
    ] = 0.35
    as_of: Annotated[date | None, Day(source="data")] = None
    end: Annotated[date | None, Day(place="advanced", source="nishiura")] = None
    ceiling_65: Annotated[float, Number(0, 1, step=0.01, place="advanced", source="nishiura")] = 0.0
    build_up_shape: Annotated[float, Number(0.5, 10, step=0.01, place="advanced")] = BUILD_UP.shape
    build_up_scale: Annotated[float, Number(1, 60, step=0.1, unit="days", place="advanced")] = (
        BUILD_UP.scale
    )
    late_entry: Annotated[bool | None, Switch(place="advanced", source="data")] = None
    entry_mean: Annotated[float, _days(0.5, 30, 10.3)] = 10.3
    entry_sd: Annotated[float, _days(0.5, 60, 26.7)] = 26.7
    workplace_doses: Annotated[float, Number(0, 1e8, place="advanced", belongs_to=_OF_REGION)] = 0.0
    population: Annotated[
        float | None,
        Number(
            100, 2e9, unit="people", place="advanced", rebuilds=True, source="data",
            belongs_to=_OF_REGION,
        ),
    ] = None  # fmt: skip

    @property
    def ceilings(self) -> tuple[float, ...]:
        return tuple(getattr(self, name) for name in CEILINGS)

    def last_day(self, as_of: date) -> date:
        """The slides look 93 days ahead, to 30 November. Earlier starts in 2021 end there too."""
        assert as_of is not None
        ahead = as_of + (_SLIDES_END - japan.LAST_DAY)
        return self.end or (max(ahead, _SLIDES_END) if as_of.year == 2021 else ahead)


def resolve(p: ImmunityParameters, data: Snapshot) -> Resolved[ImmunityParameters]:
    resolver = _from_stored if _uses_stored(p, data) else _from_files
    p, domains = resolver(p, data)
    domains |= {name: Domain(at) for name, at in zip(CEILINGS, UPTAKE[p.uptake], strict=True)}
    open_values = {name: at.default for name, at in domains.items() if getattr(p, name) is None}
    p = p.replace(**open_values)
    day = p.snapshot(data).day
    ends = (day + timedelta(days=1), day + _LONGEST)
    if p.end and not ends[0] <= p.end <= ends[1]:
        raise InputError(message("immunity.error.end", first=ends[0], last=ends[1]), "end")
    return p, domains | {"end": Domain(None, days=ends)}


def _uses_stored(p: ImmunityParameters, data: Snapshot) -> bool:
    """Only when nothing is named and there is nothing else, or when the link says so."""
    if p.doses_from == "stored" and p.dataset:
        raise InputError(message("immunity.error.stored_with_files"), "doses_from")
    if p.doses_from or p.dataset:
        return p.doses_from == "stored"
    return data.select(place=()).require("dose_1")[0].origin == "sample"


def _from_stored(p: ImmunityParameters, _: Snapshot) -> Resolved[ImmunityParameters]:
    if p.region and set(map(canonical_region, p.region)) != {NATION}:
        raise MissingDataError(message("immunity.error.stored_region"), "region")
    for name in ("late_entry", "population"):
        if getattr(p, name):
            raise InputError(message("immunity.error.stored_is_final", name=name), name)
    check_as_of(p.as_of, japan.FIRST_DAY, japan.LAST_DAY)
    domains = {
        "doses_from": Domain("stored"),
        "region": Domain((NATION,), {NATION: region_label(NATION)}),
        "as_of": Domain(japan.LAST_DAY, days=(japan.FIRST_DAY, japan.LAST_DAY)),
        "doses_per_day": Domain(NATIONAL_PACE),
        "late_entry": Domain(False),
    }
    return p.replace(region=(NATION,)), domains


def _from_files(p: ImmunityParameters, data: Snapshot) -> Resolved[ImmunityParameters]:
    sources = data.select(dataset=p.dataset or (PUBLIC,), place=()).require("dose_1")
    origin = sources[0].origin
    held = tuple(dict.fromkeys(name for records in sources for name in records.regions))
    usual = (NATION if NATION in held else default_region(held),)
    p = p.replace(
        dataset=pinned_dataset(p.dataset, origin),
        region=region_names(p.region, held) if p.region else usual,
    )
    data = p.select(data)
    records = data.doses()
    people = dose_population(data, p.population).total
    first, last = records.dates[0].item(), records.dates[-1].item()
    check_as_of(p.as_of, first, last)
    replayed = origin != "upload" and first <= japan.LAST_DAY <= last
    return p, {
        "doses_from": Domain("files"),
        "region": Domain(usual, region_choices(held)),
        "as_of": Domain(japan.LAST_DAY if replayed else last, days=(first, last)),
        "doses_per_day": Domain(_pace(people)),
        "late_entry": Domain(entered_late(records)),
    }


def _pace(people: float) -> float:
    """The slides' national pace, for this many people, to two digits."""
    share = people / japan.population_by_age().sum()
    return min(max(float(f"{NATIONAL_PACE * share:.2g}"), 1.0), 2e6)
