"""From the settings of `plan` to its curves, for one run or for a sweep."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy import special

from mitooshi.analyses.exploring import Varied
from mitooshi.analyses.exploring.ranges import spread
from mitooshi.analyses.outbreak.estimates import reproduction_number
from mitooshi.analyses.outbreak.plan_history import Lags, case_history
from mitooshi.analyses.outbreak.plan_parameters import PlanParameters, numbers
from mitooshi.analyses.outbreak.plan_start import Start, estimated_r0
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.matrix import AGE_STARTS
from mitooshi.models.outbreak.growth import Z95
from mitooshi.models.outbreak.projection import Curves, FirstRun, project
from mitooshi.models.outbreak.scenario import Assumptions, Setting
from mitooshi.models.outbreak.schedules import staged
from mitooshi.models.vaccination.ages import merge

MOST_INFECTED = 0.9
DRAWS = 128
_ERRORS = ("rate_error", "level_error")
_FROM_PARAMETERS = [at.name for at in fields(Assumptions) if at.name not in ("history", "infected")]


@dataclass(frozen=True)
class Planner:
    p: PlanParameters
    start: Start

    @cached_property
    def lags(self) -> Lags:
        return Lags.of(self.p.value, self.start.found)

    @cached_property
    def severe_beds(self) -> Floats:
        return staged(numbers(self.p.severe_beds), self.p.days)

    @cached_property
    def setting(self) -> Setting:
        p, counted = self.p, self.start.counted
        patients, severe = (
            counted[ward].value if ward in counted else np.nan
            for ward in ("hospitalised", "severe")
        )
        return Setting(
            np.maximum(merge(self.start.population.by_age, AGE_STARTS), 1e-6),
            staged(numbers(p.beds), p.days),
            self.lags.report,
            self.lags.admission,
            self.lags.death,
            uniform=p.mixing == "uniform",
            age_profile=str(p.age_profile),
            periods=numbers(p.measures),
            oldest_first=p.vaccine_order == "oldest",
            build_up_days=p.build_up_days,
            season_peak=p.season_peak,
            established=self.start.found is not None,
            counted=(patients, severe),
        )

    def run(self, varied: Varied) -> tuple[Curves, FirstRun]:
        return project(self.assumptions(varied), self.setting)

    def assumptions(self, varied: Varied) -> Assumptions:
        values = {name: varied[name] for name in _FROM_PARAMETERS}
        found, growth, people = self.start.found, self.start.growth, self.start.population.total
        if not (found and growth):
            seed = np.minimum(varied["seed"], people)
            return Assumptions(seed[:, None], seed / people, **values)
        errors = np.array([varied.given.get(name, np.zeros(len(varied))) for name in _ERRORS]).T
        cases, total = case_history(found, growth, self.lags, errors)
        infected = total / values["ascertainment"] / people
        kept = np.minimum(MOST_INFECTED / infected, 1)
        if self.start.is_estimated(self.p, "r0"):
            # It is the growth that was measured, so R follows the generation time.
            following = estimated_r0(growth, values["generation_mean"], values["generation_sd"])
            values["r0"] = np.where(values["r0"] == self.p.r0, following, values["r0"])
        # R from data is what each case does now, and already holds the immunity so far.
        values["r0"] = values["r0"] / (1 - infected * kept)
        history = cases * (kept / values["ascertainment"])[:, None]
        return Assumptions(history, infected * kept, **values)

    def outcomes(self, curves: Curves) -> dict[str, Floats]:
        """By run. Beds that come in stages are no one number, so only their use has a limit."""
        wards = {"beds": self.setting.beds, "severe_beds": self.severe_beds}
        limits = {name: at[0] if np.ptp(at) == 0 else np.nan for name, at in wards.items()}
        found = {
            "peak_bed_use": (curves.hospitalised / self.setting.beds).max(axis=1),
            "peak_severe_bed_use": (curves.severe / self.severe_beds).max(axis=1),
            "peak_hospitalised": curves.hospitalised.max(axis=1),
            "peak_severe": curves.severe.max(axis=1),
            "total_deaths": curves.deaths.sum(axis=1),
            "days_under_measures": np.minimum(curves.under_measures.sum(axis=1), self.p.days),
            **{name: np.full(len(curves.deaths), at) for name, at in limits.items()},
        }
        # Two pins that share a peak must not differ by the last bit of a sum.
        return {name: values.round(9) for name, values in found.items()}

    def draws(self) -> Mapping[str, Floats]:
        """Equally likely values of whatever was estimated and not typed over, spread evenly."""
        p, start = self.p, self.start
        if not (start.found and (growth := start.growth)):
            return {}
        # Halton's points, with the cube's corners left out, each axis then made exactly even.
        ranks = spread(DRAWS + 2**5, 5)[2**5 :].argsort(axis=0).argsort(axis=0)
        rate, level, *others = special.ndtri((ranks.T + 0.5) / DRAWS)
        level = growth.correlation * rate + np.sqrt(1 - growth.correlation**2) * level
        drawn = {
            "rate_error": growth.rate_sd * rate,
            "level_error": growth.log_trend_sd[-1] * level,
        }
        if start.is_estimated(p, "r0"):
            generation = p.value("generation_mean"), p.value("generation_sd")
            drawn["r0"] = reproduction_number(growth.rate + drawn["rate_error"], *generation)[0]
        limits = {name: (at.lower, at.upper, 1.0) for name, at in start.shares.items()}
        if fit := start.found.delay("stay"):
            limits["stay_days"] = fit.lower, fit.upper, 90.0
        for (name, (lower, upper, most)), score in zip(limits.items(), others, strict=False):
            if start.is_estimated(p, name):
                ratio = np.where(score < 0, p.value(name) / lower, upper / p.value(name))
                drawn[name] = np.minimum(p.value(name) * ratio ** (score / Z95), most)
        return drawn


def one_after_another(p: PlanParameters, *parts: Mapping[str, Floats]) -> Varied:
    """The settings themselves, then the runs of each part, so that one pass serves them all."""
    each = [Varied(p, {}), *(Varied(p, part) for part in parts if part)]

    def values(varied: Varied, name: str) -> Floats:
        absent = name in _ERRORS and name not in varied.given
        return np.zeros(len(varied)) if absent else varied[name]

    names = {name for part in parts for name in part}
    return Varied(p, {name: np.concatenate([values(at, name) for at in each]) for name in names})
