"""A study's vaccinated groups set against its unvaccinated one, and the tables of estimates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Table, long_table, stack
from mitooshi.analyses.vaccination.effectiveness_parameters import OVERALL
from mitooshi.analyses.vaccination.study import Study
from mitooshi.models.arrays import ONE_DAY, Flags, Floats
from mitooshi.models.vaccination.effectiveness import (
    Effectiveness,
    Shortfall,
    comparable,
    conditional_effectiveness,
    moving_windows,
    poisson_effectiveness,
)
from mitooshi.models.vaccination.status import population_ratios, share_out

ESTIMATORS = {"conditional": conditional_effectiveness, "poisson": poisson_effectiveness}
_REASONS = np.array([reason.name.lower() if reason else None for reason in Shortfall])
_ROUNDING = 1e-9


def second_above_first(study: Study) -> Flags:
    """By stratum. The first-dose figure is then not what it should be, on any of its days."""
    return np.asarray((study.shares[1] < -_ROUNDING).any(axis=-1))


@dataclass(frozen=True)
class Groups:
    """Arrays of [stratum, dose, step], with NaN in the cells that do not count."""

    study: Study
    method: str
    unvaccinated: Floats
    vaccinated: Floats
    ratio: Floats
    weight: Floats
    """Under 1 where unknown cases are shared out, since they add nothing to what is known."""

    @classmethod
    def of(cls, study: Study, method: str, unknown: str) -> "Groups":
        cases, weight = study.cases.copy(), np.ones(len(study.strata))
        if unknown == "unvaccinated":
            cases[0] += study.unknown
        elif unknown == "shared_out":
            cases = share_out(cases, study.unknown)
            known, everyone = (np.nansum(each, axis=(0, 2)) for each in (study.cases, cases))
            weight = known / np.where(everyone > 0, everyone, 1)
        doses = np.array(study.doses)
        ratio = population_ratios(study.shares)[doses - 1].swapaxes(0, 1)
        arrays = (cases[0][:, None], cases[doses].swapaxes(0, 1), ratio)
        usable = comparable(*arrays) & ~second_above_first(study)[:, None, None]
        none, some, ratio = (np.where(usable, values, np.nan) for values in arrays)
        return cls(study, method, none, some, ratio, weight[:, None, None])

    def by_stratum(self) -> Table:
        table = self._table(self.study.strata, self._estimate(self._cells()))
        faulty = np.repeat(second_above_first(self.study), len(self.study.doses))
        reason = np.where(faulty, "second_above_first", table["reason"])
        return {**table, "reason": reason, **self._counts(self.unvaccinated, self.vaccinated)}

    def overall(self) -> Table:
        estimate = self._estimate([self._pooled(values) for values in self._cells()])
        table = self._table((OVERALL,), estimate)
        if second_above_first(self.study)[self.study.parts].all():
            table = {
                **table,
                "reason": np.full(len(self.study.doses), "second_above_first", object),
            }
        return {**table, **self._counts(*map(self._pooled, (self.unvaccinated, self.vaccinated)))}

    def over_time(self, window_days: int) -> Table:
        """A window ends on the last day, and on every seventh day before it."""
        step, dates = self.study.step_days, self.study.dates
        length, stride = min(max(round(window_days / step), 1), len(dates)), max(7 // step, 1)
        windows = [moving_windows(values, length, stride) for values in self._cells()]
        ends = dates[(len(dates) - length) % stride + length - 1 :: stride]
        days = {"start": ends - (length * step - 1) * ONE_DAY, "date": ends}
        pooled = self._table((OVERALL,), self._estimate(list(map(self._pooled, windows))), **days)
        if len(self.study.strata) == 1:
            return pooled
        return stack(pooled, self._table(self.study.strata, self._estimate(windows), **days))

    def expected(self, stratum: str, estimates: Table) -> Table:
        """Vaccinated cases beside i₀w and i₀w(1 − ε), with each stratum's own ε."""
        rows = self.study.parts if stratum == OVERALL else [self.study.strata.index(stratum)]
        unprotected = self.unvaccinated * self.ratio
        fitted = unprotected * (1 - estimates["ve"].reshape(len(unprotected), -1, 1))

        def total(values: Floats) -> Floats:
            return np.where(np.isnan(values[rows]).all(axis=0), np.nan, np.nansum(values[rows], 0))

        return long_table(
            stratum=np.array(stratum),
            dose=np.array(self.study.doses)[:, None],
            date=self.study.dates,
            observed=total(self.vaccinated),
            expected=total(fitted),
            unprotected=total(unprotected),
        )

    def _cells(self) -> list[Floats]:
        return [self.unvaccinated * self.weight, self.vaccinated * self.weight, self.ratio]

    def _estimate(self, cells: list[Floats]) -> Effectiveness:
        return ESTIMATORS[self.method](*cells)

    def _pooled(self, values: Floats) -> Floats:
        """The strata's cells end to end, as one stratum."""
        return np.concatenate(list(values[self.study.parts]), axis=-1)[None]

    def _table(self, strata: tuple[str, ...], found: Effectiveness, **days: NDArray[Any]) -> Table:
        more = (1,) * (found.ve.ndim - 2)
        return long_table(
            stratum=np.array(strata).reshape(-1, 1, *more),
            dose=np.array(self.study.doses).reshape(-1, *more),
            **days,
            ve=found.ve,
            lower=found.lower,
            upper=found.upper,
            reason=_REASONS[found.shortfall],
        )

    @staticmethod
    def _counts(unvaccinated: Floats, vaccinated: Floats) -> Table:
        return long_table(
            unvaccinated_cases=np.nansum(unvaccinated, axis=-1),
            vaccinated_cases=np.nansum(vaccinated, axis=-1),
        )
