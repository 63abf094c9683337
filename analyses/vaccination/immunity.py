"""`immunity`: how far vaccination has cut transmission, and how far a rollout would."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Comparison, Context, Result, Table, long_table
from mitooshi.analyses.exploring import Varied, explorable
from mitooshi.analyses.inputs import DataUsed, Snapshot
from mitooshi.analyses.shared.age_labels import age_label, band_name
from mitooshi.analyses.shared.immunity.programme import Programme
from mitooshi.analyses.shared.wording import led_by_origin
from mitooshi.analyses.vaccination.immunity_doses import chosen_programme
from mitooshi.analyses.vaccination.immunity_parameters import UPTAKE, ImmunityParameters, resolve
from mitooshi.analyses.vaccination.immunity_sweep import ALL_CEILINGS, EXPLORATION, roll_out
from mitooshi.datasets.regions import region_label
from mitooshi.datasets.table import Dates
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed, percent
from mitooshi.models.arrays import ONE_DAY, Floats
from mitooshi.models.beds.matrix import AGE_STARTS, OSAKA_NEXT_GENERATION
from mitooshi.models.delays import Weibull
from mitooshi.models.vaccination import japan
from mitooshi.models.vaccination.ages import bands_from, merge, share_by_band
from mitooshi.models.vaccination.herd import herd_curve, r_if_only_old_immune
from mitooshi.models.vaccination.immunity import herd_threshold, immune_share, relative_eigenvalue
from mitooshi.models.vaccination.outlook import GROUP_STARTS, ImmunityOutlook

AGES = tuple(map(band_name, bands_from(AGE_STARTS)))
GROUPS = tuple(map(band_name, bands_from(GROUP_STARTS)))
SCENARIOS = ("uptake_1", "uptake_2", "no_more_doses")

_OLD_ARE_DONE = 0.7
_FAR_TOO_MANY = 1.1


def compute(p: ImmunityParameters, context: Context) -> Result:
    programme, last_day = chosen_programme(p, context.data), p.last_day(context.data.day)
    capped, past = programme.vaccinated()[1], programme.doses.dates
    dates = np.arange(past[0], np.datetime64(last_day) + ONE_DAY)
    ceilings = [
        *((*uptake, p.ceiling_65) for uptake in (p.ceilings, *UPTAKE.values())),
        [0] * len(GROUPS),
    ]
    varied = Varied(p, dict(zip(ALL_CEILINGS, np.array(ceilings).T, strict=True)))
    outlook = roll_out(p, programme, varied, last_day)
    tables = _tables(p, programme, outlook, dates) | _what_happened(p, context.data)
    summary = _summary(p, programme, outlook, tables["eigenvalue"]) | _herd_summary(p)
    reached = {"date": dates[-1:], "immune": summary["end_immune"], "r": summary["end_r"]}
    tables["herd_reached"] = long_table(**reached)
    warnings = (*capped, *_warnings(p, programme, tables, summary), *programme.notes)
    data = DataUsed(programme.origin, programme.sources, past[-1].item())
    answer = _answer(p, summary)
    answer = answer if p.variant else led_by_origin(data.origin, answer)
    return Result(answer, summary, tables, warnings, data)


def _tables(
    p: ImmunityParameters, programme: Programme, outlook: ImmunityOutlook, dates: Dates
) -> dict[str, Table]:
    doses, sizes = programme.doses, merge(programme.population, GROUP_STARTS)[:, None]
    past, ahead = len(doses.dates), len(dates) - len(doses.dates)
    planned = np.diff(outlook.vaccinated[0])[:, past - 1 :]
    days_since_dose, relative = np.arange(91), outlook.relative()
    earlier = (p.earlier_r0, p.variant_at) if p.variant else None
    return {
        "eigenvalue": {
            "date": dates,
            "relative": relative[0],
            "projected": dates > doses.dates[-1],
        },
        "scenarios": long_table(
            scenario=np.array(SCENARIOS)[:, None],
            date=dates[past - 1 :],
            relative=relative[1:, past - 1 :],
        ),
        "ages": long_table(
            age=np.array(AGES)[:, None],
            date=dates,
            coverage=outlook.coverage[0],
            susceptible=1 - outlook.immune[0],
        ),
        "rollout": long_table(
            age=np.array(GROUPS)[:, None],
            date=dates[past:],
            doses=planned,
            coverage=outlook.vaccinated[0, :, past:] / np.where(sizes > 0, sizes, np.nan),
            ceiling=np.array([*p.ceilings, p.ceiling_65 or np.nan])[:, None],
            population=sizes,
        ),
        "doses": {
            "date": dates,
            "recorded": np.pad(doses.recorded, (0, ahead), constant_values=np.nan),
            "estimated": np.pad(doses.by_age.sum(axis=0), (0, ahead), constant_values=np.nan),
            "planned": np.pad(planned.sum(axis=0), (past, 0), constant_values=np.nan),
        },
        "herd": vars(herd_curve(p.r0, merge(programme.population, AGE_STARTS), earlier)),
        "build_up": {
            "day": days_since_dose,
            "protection": p.ve * Weibull(p.build_up_shape, p.build_up_scale).cdf(days_since_dose),
        },
    }


def _what_happened(p: ImmunityParameters, data: Snapshot) -> dict[str, Table]:
    """The eigenvalue under the doses that were in fact given after `as_of`."""
    if p.doses_from == "stored":
        return {}
    programme = chosen_programme(p, data.hindsight.select(day=p.last_day(data.day)))
    later = programme.doses.dates > np.datetime64(p.as_of)
    if not later.any():
        return {}
    coverage = share_by_band(programme.vaccinated()[0], programme.population, AGE_STARTS)
    immune = immune_share(coverage, p.ve, Weibull(p.build_up_shape, p.build_up_scale))
    relative = relative_eigenvalue(1 - immune.T[later], OSAKA_NEXT_GENERATION)
    return {"what_happened": {"date": programme.doses.dates[later], "relative": relative}}


def _summary(
    p: ImmunityParameters, programme: Programme, outlook: ImmunityOutlook, eigenvalue: Table
) -> dict[str, Any]:
    dates, relative = eigenvalue["date"], eigenvalue["relative"]
    now, sizes = len(programme.doses.dates) - 1, merge(programme.population, AGE_STARTS)

    def overall(by_age: Floats, day: int) -> float:
        return float(sizes @ by_age[0, :, day] / sizes.sum())

    groups = merge(programme.population, GROUP_STARTS)[:, None]
    wanted = np.array([*p.ceilings, p.ceiling_65])[:, None] * groups
    done = (outlook.vaccinated[0, :, now:] >= wanted * (1 - 1e-9)).all(axis=0)
    return {
        "date": dates[now].item(),
        "relative": float(relative[now]),
        "coverage": overall(outlook.coverage, now),
        "immune": overall(outlook.immune, now),
        "end_date": dates[-1].item(),
        "end_relative": float(relative[-1]),
        "end_coverage": overall(outlook.coverage, -1),
        "end_immune": overall(outlook.immune, -1),
        "end_r": float(p.r0 * relative[-1]),
        "ceilings_reached": dates[now + done.argmax()].item() if done.any() else None,
        "population": float(sizes.sum()),
        "recorded_first_doses": float(programme.doses.recorded.sum()),
        "first_doses": float(programme.doses.by_age.sum()),
        "planned_first_doses": float(np.ptp(outlook.vaccinated[0, :, now:], axis=1).sum()),
    }


def _herd_summary(p: ImmunityParameters) -> dict[str, float | None]:
    threshold, remaining = herd_threshold(p.r0), 1 - p.variant_at
    return {
        "herd_threshold": threshold,
        "coverage_needed": threshold / p.ve if p.ve else None,
        "r_if_only_old_immune": r_if_only_old_immune(p.r0),
        "earlier_herd_threshold": herd_threshold(p.earlier_r0) if p.variant else None,
        "r_before_variant": remaining * p.earlier_r0 if p.variant else None,
        "r_after_variant": remaining * p.r0 if p.variant else None,
    }


def _answer(p: ImmunityParameters, summary: dict[str, Any]) -> Message:
    if p.variant:
        return message(
            "immunity.answer.variant",
            share=percent(p.variant_at),
            earlier=fixed(p.earlier_r0, 1),
            r0=fixed(p.r0, 1),
            before=fixed(summary["r_before_variant"]),
            after=fixed(summary["r_after_variant"]),
            old_threshold=percent(summary["earlier_herd_threshold"]),
            threshold=percent(summary["herd_threshold"]),
        )
    counted = summary["coverage"] * summary["population"]
    doubtful = summary["first_doses"] > _FAR_TOO_MANY * counted + 1
    return message(
        "immunity.answer.doubtful" if doubtful else "immunity.answer.rollout",
        place=list(map(region_label, p.region or ())),
        day=summary["date"],
        cut=percent(round(1 - summary["relative"], 3) + 0.0),
        end=summary["end_date"],
        end_cut=percent(round(1 - summary["end_relative"], 3) + 0.0),
    )


def _warnings(
    p: ImmunityParameters, programme: Programme, tables: dict[str, Table], summary: dict[str, Any]
) -> Iterator[Message]:
    rollout = tables["rollout"]
    first = rollout["date"] == rollout["date"][0]
    sizes = rollout["population"][first]
    before = rollout["coverage"][first] - rollout["doses"][first] / np.maximum(sizes, 1e-9)
    if passed := [GROUPS[group] for group, top in enumerate(p.ceilings) if before[group] > top]:
        yield message("immunity.warning.past_ceiling", ages=list(map(age_label, passed)))
    if before[-1] < _OLD_ARE_DONE and not p.ceiling_65:
        yield message("immunity.warning.old_not_done", coverage=percent(max(before[-1], 0)))
    if p.doses_per_day and p.doses_per_day > 0.02 * summary["population"]:
        yield message("immunity.warning.pace", people=count(summary["population"]))
    if programme.origin == "upload" and not p.late_entry:
        yield message("immunity.warning.uncorrected")
    yield message("immunity.warning.limits")


def comparisons() -> Sequence[Comparison]:
    first_doses = japan.vaccinated_by_age()[:, -1].sum()
    return [
        Comparison(message("immunity.comparison.threshold"), "2/3", fixed(herd_threshold(3), 3)),
        Comparison(message("immunity.comparison.doses"), "73.8", fixed(first_doses / 1e6, 1)),
    ]


IMMUNITY = explorable(
    Analysis(
        id="immunity",
        kind="scenario",
        parameters=ImmunityParameters,
        compute=compute,
        citation="nishiura",
        resolve=resolve,
        reads=("doses",),
        comparisons=comparisons,
    ),
    EXPLORATION,
)
