"""Two towns of 674 people, in which a pass bars the unvaccinated from work, dining and events.

Each day a susceptible person is infected with probability 1 − exp(−sH), where H sums hazard ×
infectious people present over the places attended. Every policy shares every random draw, so that
a difference between two is the policy's doing. Only the households and the rate of imports are
the slides'; the hazards are chosen to give an R0 of about 2.4.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Integers

PLACES = ("home", "school", "work", "shop", "dining", "event")
RESTRICTED = ("work", "dining", "event")
HAZARDS = (0.10, 0.015, 0.03, 0.0005, 0.35, 0.005)
"""For each infectious person present, a day."""

# Households of each town, by their children, adults and elderly.
_HOUSEHOLDS = {
    (0, 0, 1): 36, (0, 0, 2): 60, (1, 2, 2): 12, (0, 1, 0): 80,
    (0, 2, 0): 70, (1, 1, 0): 8, (1, 2, 0): 42, (2, 2, 0): 24,
}  # fmt: skip
_CHILD, _ADULT = 0, 1
_NOWHERE, _NEVER = -1, 100
_ATTENDANCE = {"shop": 0.5, "dining": 0.3, "event": 0.2}
_LATENT_DAYS, _INFECTIOUS_DAYS, _IMPORTS = 3, 5, 0.0002
_TRIALS_AT_ONCE = 50


@dataclass(frozen=True)
class Town:
    age: Integers
    """0 for a child, 1 for an adult and 2 for the elderly."""
    groups: Integers
    """[day's parity, place, person]: whom each meets there, or −1. Friends alternate daily."""


@dataclass(frozen=True)
class Setting:
    coverage: tuple[float, float, float] = (0.3, 0.8, 0.9)
    efficacy: float = 0.75
    hazards: tuple[float, ...] = HAZARDS
    days: int = 30


@dataclass(frozen=True)
class Outbreaks:
    infections: Floats
    """[policy, trial, place]. Each is shared among the places by their part in its hazard."""
    infectious_days: Floats
    """[policy, trial]"""

    def rt(self, weights: Floats | None = None) -> Floats:
        """By policy, pooled over trials. `weights` are [trial, resample]."""
        weights = np.ones(self.infectious_days.shape[1]) if weights is None else weights
        infections, days = self.infections.sum(axis=-1) @ weights, self.infectious_days @ weights
        return np.asarray(_INFECTIOUS_DAYS * infections / days)


def build_town(rng: np.random.Generator) -> Town:
    homes = [home for home, number in _HOUSEHOLDS.items() for _ in range(number)] * 2
    age = np.concatenate([np.repeat(np.arange(3), home) for home in homes])
    home = np.repeat(np.arange(len(homes)), [sum(home) for home in homes])
    side, grown = home // (len(homes) // 2), age != _CHILD

    def in_groups(members: Flags, size: int, *, by_town: bool) -> Integers:
        # Each town's members fill a whole number of groups, so none straddles the two.
        order = rng.permutation(np.flatnonzero(members))
        order = order[np.argsort(side[order], kind="stable")] if by_town else order
        group = np.full(len(age), _NOWHERE)
        group[order] = np.arange(len(order)) // size
        return group

    school, work = in_groups(~grown, 22, by_town=True), in_groups(age == _ADULT, 16, by_town=False)
    shop, event = np.where(grown, side, _NOWHERE), np.where(grown, 0, _NOWHERE)
    days = [[home, school, work, shop, in_groups(grown, 4, by_town=True), event] for _ in range(2)]
    return Town(age, np.array(days))


def pass_policy(rate: float, places: Sequence[str] = RESTRICTED) -> Floats:
    """The share of the unvaccinated who are barred from each of `PLACES`."""
    return np.array([rate * (place in places) for place in PLACES], dtype=float)


def simulate(
    town: Town,
    policies: Floats,
    setting: Setting,
    trials: int,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda _: None,
) -> Outbreaks:
    """Run every policy, [policy, place], on the same trials. Day 0 is a Monday."""
    batches = []
    for done in range(0, trials, _TRIALS_AT_ONCE):
        batch = _Trials(town, policies, setting, min(_TRIALS_AT_ONCE, trials - done), rng)
        for day in range(setting.days):
            batch.step(day)
        batches.append((batch.infections, batch.infectious_days))
        progress(min((done + _TRIALS_AT_ONCE) / trials, 1))
    return Outbreaks(*(np.concatenate(parts, axis=1) for parts in zip(*batches, strict=True)))


def rt_change(outbreaks: Outbreaks, rng: np.random.Generator, resamples: int = 1000) -> Floats:
    """Rt/Rt of the first policy − 1, with its 95% interval from paired resamples: [3, policy]."""
    trials = outbreaks.infectious_days.shape[1]
    weights = rng.multinomial(trials, np.full(trials, 1 / trials), resamples).T.astype(float)
    rt, resampled = outbreaks.rt(), outbreaks.rt(weights)
    interval = np.quantile(resampled / resampled[0], [0.025, 0.975], axis=1)
    # Sums taken in another order leave dust where two policies had the very same outbreaks.
    return np.asarray(np.round(np.vstack([rt / rt[0], interval]) - 1, 12) + 0.0)


class _Trials:
    """Few are ever infected, so each day first finds who could be, under any policy at all."""

    def __init__(
        self, town: Town, policies: Floats, setting: Setting, trials: int, rng: np.random.Generator
    ) -> None:
        self.town, self.policies, self.hazards, self.rng = town, policies, setting.hazards, rng
        self.shape = (trials, len(town.age))
        vaccinated = rng.random(self.shape) < np.array(setting.coverage)[town.age]
        self.risk = np.where(vaccinated, 1 - setting.efficacy, 1)
        self.import_chance = _IMPORTS * self.risk / self.risk.mean(axis=1, keepdims=True)
        self.barred_above = np.where(vaccinated, 1, rng.random(self.shape))
        self.infected_on = np.full((len(policies), *self.shape), _NEVER, dtype=np.int16)
        self.infections = np.zeros((len(policies), trials, len(PLACES)))
        self.infectious_days = np.zeros((len(policies), trials))

    def step(self, day: int) -> None:
        latest = day - _LATENT_DAYS
        infectious = (self.infected_on <= latest) & (self.infected_on > latest - _INFECTIOUS_DAYS)
        trial, person = np.nonzero(infectious.any(axis=0))
        spreading = infectious[:, trial, person]
        np.add.at(self.infectious_days.T, trial, spreading.T)
        rooms = self._rooms(day)
        # Infected with probability 1 − exp(−sH) is the same as H passing this threshold.
        threshold = self.rng.standard_exponential(self.shape) / self.risk
        at_risk = np.nonzero(self._most_hazard(rooms, trial, person) > threshold)
        hazard = np.zeros((len(self.policies), len(at_risk[0]), len(PLACES)))
        for place, room in rooms.items():
            present = spreading & self._admitted(place, trial, person)
            met = _met(room[trial, person], present, room[at_risk])
            hazard[..., place] = self.hazards[place] * met * self._admitted(place, *at_risk)
        self._infect(day, at_risk, hazard, threshold[at_risk])
        imported = self.rng.random(self.shape) < self.import_chance
        self.infected_on[:, imported] = np.minimum(self.infected_on[:, imported], day)

    def _rooms(self, day: int) -> dict[int, Integers]:
        """For each open place, a number for each trial's each group. The absent are in room 0."""
        closed = ("event",) if day % 7 < 5 else ("school", "work")
        first_room = 1 + self.shape[1] * np.arange(self.shape[0])[:, None]
        rooms = {}
        for place, group in enumerate(self.town.groups[day % 2]):
            if PLACES[place] not in closed:
                attends = group != _NOWHERE
                if chance := _ATTENDANCE.get(PLACES[place]):
                    attends = attends & (self.rng.random(self.shape, np.float32) < chance)
                rooms[place] = (first_room + group) * attends
        return rooms

    def _most_hazard(self, rooms: dict[int, Integers], trial: Integers, person: Integers) -> Floats:
        """If nobody were barred, and all who are infectious under any policy were so at once."""
        total = np.zeros(self.shape)
        for place, room in rooms.items():
            present = np.bincount(room[trial, person], minlength=room.size + 1)
            present[0] = 0
            total += self.hazards[place] * present[room]
        return total

    def _admitted(self, place: int, trial: Integers, person: Integers) -> Flags:
        return np.asarray(self.barred_above[trial, person] >= self.policies[:, place, None])

    def _infect(
        self, day: int, at_risk: tuple[Integers, ...], hazard: Floats, threshold: Floats
    ) -> None:
        total = hazard.sum(axis=-1)
        susceptible = self.infected_on[:, at_risk[0], at_risk[1]] == _NEVER
        policy, who = np.nonzero((total > threshold) & susceptible)
        trial, person = at_risk[0][who], at_risk[1][who]
        self.infected_on[policy, trial, person] = day
        np.add.at(self.infections, (policy, trial), hazard[policy, who] / total[policy, who, None])


def _met(their_rooms: Integers, present: Flags, rooms: Integers) -> Floats:
    """How many of the infectious are in each of `rooms`, by policy."""
    numbers, slot = np.unique(np.concatenate([their_rooms, rooms]), return_inverse=True)
    theirs, asked = slot[: len(their_rooms)], slot[len(their_rooms) :]
    counts = np.array([np.bincount(theirs, row, minlength=len(numbers)) for row in present])
    return np.asarray(counts[:, asked] * (rooms > 0))
