"""The parameters that the analyses of Rt share: the file's edition, and the disease's delays."""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Annotated, Any, TypeVar

import numpy as np

from mitooshi.analyses.core import Choice, Day, Domain, Number, Resolved
from mitooshi.analyses.inputs import Cases, Snapshot
from mitooshi.analyses.shared.delay_cautions import has_outdated_delays
from mitooshi.analyses.shared.selection import CaseParameters, resolve_cases
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.delays import Gamma
from mitooshi.models.pathogens import PATHOGENS, Delays

Span = Annotated[str, Choice(("quarter", "half_year", "year", "all"), place="charts")]

_PATHOGEN_OF_SERIES = {"covid-19": "omicron", "influenza": "influenza", "rsv": "rsv"}
_PLAIN_SHAPES = "influenza"  # whose gamma and log-normal carry a user's own means
_ANCESTRAL_SERIES = ("covid-19-daily", "sample")


def _days(least: float, most: float, **more: Any) -> Number:
    return Number(least, most, step=0.1, unit="days", place="advanced", carried=True, **more)


def _pathogens_days(least: float, most: float, *marks: float) -> Number:
    return _days(least, most, marks=marks, source="pathogen", belongs_to=("pathogen",))


class EditionParameters(CaseParameters):
    report_delay: Annotated[
        float, _days(0.5, 21, source="report_delay", belongs_to=("series",))
    ] = 4.0
    edition: Annotated[date | None, Day(place="advanced", source="data")] = None

    @property
    def onset_to_report(self) -> Gamma:
        return Gamma(2.0, self.report_delay / 2)

    def reported(self, cases: Cases) -> Cases:
        """The counts with the edition and delay that say how complete onsets are."""
        return replace(
            cases, edition=self.edition or cases.edition, onset_to_report=self.onset_to_report
        )


class DelayParameters(EditionParameters):
    pathogen: Annotated[
        str | None,
        Choice(
            tuple(PATHOGENS), rebuilds=True, carried=True, source="data", belongs_to=("series",)
        ),
    ] = None
    si_mean: Annotated[float | None, _pathogens_days(1.5, 30, 4.8)] = None
    si_sd: Annotated[float | None, _pathogens_days(0.5, 15, 2.2)] = None
    incubation_mean: Annotated[float | None, _pathogens_days(0.5, 30)] = None

    @property
    def serial_interval(self) -> tuple[float, float]:
        """Its mean and standard deviation, once `resolve_delays` has filled them in."""
        if self.si_mean is None or self.si_sd is None:
            raise InputError(message("sentinel.error.serial_interval"), "si_mean")
        return self.si_mean, self.si_sd

    def delays(self, *, by_onset: bool = False) -> Delays:
        given = (self.serial_interval, self.incubation_mean, self.onset_to_report)
        return _delays(self.pathogen or _PLAIN_SHAPES, *given, by_onset)

    def delays_label(self) -> Message:
        usual = usual_delays(self.pathogen or _PLAIN_SHAPES)
        if not self.pathogen or self.serial_interval != (usual["si_mean"], usual["si_sd"]):
            return message("rt.delays.own", mean=f"{self.si_mean:g}")
        name = message(f"rt.parameter.pathogen.choice.{self.pathogen}")
        label = message("rt.delays.preset", pathogen=name)
        return message("rt.delays.outdated", delays=label) if self._is_outdated() else label

    def _is_outdated(self) -> bool:
        untouched = self.si_mean == usual_delays("ancestral")["si_mean"]
        in_2020 = self.pathogen == "ancestral" and untouched
        return in_2020 and has_outdated_delays(self.series, self.as_of)

    def delay_warnings(self) -> list[Message]:
        """Nothing says that a user's counts are of the disease whose delays are the default."""
        if self.pathogen is None:
            if self.si_mean is None:
                return [message("sentinel.warning.no_preset")]
            assumed = {"sd": f"{self.si_sd:g}", "incubation": f"{self.incubation_mean:g}"}
            return [message("sentinel.warning.own_delays", **assumed)]
        if self._is_outdated():
            return [message("rt.warning.outdated")]
        untouched = (
            self.pathogen == "ancestral" and self.si_mean == usual_delays("ancestral")["si_mean"]
        )
        doubtful = untouched and self.series not in _ANCESTRAL_SERIES
        return [message("rt.warning.pathogen")] if doubtful else []


E = TypeVar("E", bound=EditionParameters)
D = TypeVar("D", bound=DelayParameters)


def resolve_counts(p: E, data: Snapshot) -> Resolved[E]:
    """`resolve_cases`, and for counts by onset their edition too."""
    resolved, domains = resolve_cases(p, data)
    counts = data.counts
    held = (*data.all_series, counts.series)
    domains["series"] = Domain(counts.series, {name: series_label(name) for name in held})
    if counts.dated_by == "report":
        return resolved, domains
    if p.edition and not p.as_of and counts.dates[0] <= np.datetime64(p.edition) < counts.dates[-1]:
        resolved = resolved.replace(as_of=p.edition)
    return resolve_edition(resolved, domains, counts.period[0], counts.edition)


def resolve_edition(p: E, domains: dict[str, Domain], first: date, files_own: date) -> Resolved[E]:
    if p.edition and p.as_of and p.edition < p.as_of:
        raise InputError(message("rt.error.edition", edition=p.edition, day=p.as_of), "edition")
    usual = max(files_own, p.as_of or files_own)
    domain = Domain(usual, days=(first, max(usual, p.edition or usual)))
    return p.replace(edition=p.edition or usual), domains | {"edition": domain}


def resolve_delays(p: D, domains: dict[str, Domain]) -> Resolved[D]:
    """The pathogen follows the series, and each delay the pathogen, unless it is given."""
    disease = disease_of(p.series)
    pathogen = _PATHOGEN_OF_SERIES.get(disease) if disease else "ancestral"
    chosen = p.pathogen or pathogen
    usual = {
        "pathogen": pathogen,
        **(usual_delays(chosen) if chosen else assumed_delays(p.si_mean)),
    }
    filled = {name: getattr(p, name) or value for name, value in usual.items()}
    return p.replace(**filled), domains | {name: Domain(value) for name, value in usual.items()}


def resolve_counts_and_delays(p: D, data: Snapshot) -> Resolved[D]:
    return resolve_delays(*resolve_counts(p, data))


def assumed_delays(si_mean: float | None) -> dict[str, float | None]:
    """For a disease with no preset. The presets' spreads and incubations are near these shares."""
    shares = {"si_sd": 0.5, "incubation_mean": 0.7}
    others = {name: si_mean and round(share * si_mean, 1) for name, share in shares.items()}
    return {"si_mean": None, **others}


def usual_delays(pathogen: str) -> dict[str, float]:
    delays = PATHOGENS[pathogen]
    return {
        "si_mean": round(delays.serial_interval.mean, 1),
        "si_sd": round(delays.serial_interval.sd, 1),
        "incubation_mean": round(delays.incubation.mean, 1),
    }


@lru_cache(maxsize=64)
def _delays(
    pathogen: str, serial: tuple[float, float], incubation: float, report: Gamma, by_onset: bool
) -> Delays:
    """A delay left at its rounded default keeps the published distribution exactly."""
    usual = usual_delays(pathogen)
    delays = replace(PATHOGENS[pathogen], onset_to_report=report, counted_at_onset=by_onset)
    if serial != (usual["si_mean"], usual["si_sd"]):
        delays = delays.with_serial_interval(*serial)
    if incubation != usual["incubation_mean"]:
        own = delays.incubation
        stretched = own.from_moments(incubation, own.sd * incubation / own.mean)
        delays = replace(delays, incubation=stretched)
    return delays
