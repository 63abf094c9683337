"""A plan's assumptions, played out person by person. It shares no code with the model."""

import numpy as np

OPEN, OPEN_TO_VARIANT, IMMUNE = range(3)


def play(people, matrix, days, rng, *, seed, arrivals, cut, dosed, **at):
    """`cut` is by day, and `dosed` [day, age] the share vaccinated. Returns daily totals."""
    age = np.repeat(np.arange(4), people)
    starts, size = np.append(0, np.cumsum(people)), len(age)
    state, turn, ever = np.full(size, OPEN), rng.random(size), np.zeros(size, bool)
    due = [[] for _ in range(days + 1)]
    totals = {name: np.zeros(days + 400) for name in ("infections", "hospitalised", "deaths")}

    def later(mean, sd, number):
        return (rng.random(number) + rng.gamma((mean / sd) ** 2, sd**2 / mean, number)).astype(int)

    def after_immunity(number):
        return np.where(rng.random(number) < at["variant_escape"], OPEN_TO_VARIANT, IMMUNE)

    def infect(who, variant, day):
        state[who], ever[who] = IMMUNE if variant else after_immunity(len(who)), True
        totals["infections"][day] += len(who)
        risk = np.where(turn[who] < dosed[day, age[who]], 1 - at["ve_severe"], 1.0)
        risk *= at["ascertainment"] * (at["variant_severity"] if variant else 1)
        admitted = day + later(8, 4, (rng.random(len(who)) < risk * at["admission_share"]).sum())
        stays = later(at["stay_days"], 0.6 * at["stay_days"], len(admitted))
        for first, stay in zip(admitted, stays, strict=True):
            totals["hospitalised"][first : first + stay] += 1
        dead = (rng.random(len(who)) < risk * at["fatality"]).sum()
        np.add.at(totals["deaths"], day + later(18, 8, dead), 1)
        r0 = at["r0"] * (at["variant_brn"] if variant else 1)
        met = rng.poisson(r0 * matrix @ np.bincount(age[who], minlength=4))
        targets = np.concatenate([rng.integers(*starts[a : a + 2], met[a]) for a in range(4)])
        when = day + 1 + later(at["generation_mean"] - 1, at["generation_sd"], len(targets))
        for then in np.unique(when[when <= days]):
            due[then].append((targets[when == then], variant))

    infect(rng.choice(size, seed, replace=False), 0, 0)
    for day in range(1, days + 1):
        state[rng.integers(0, size, rng.poisson(size / at["waning_days"]))] = OPEN
        new = np.flatnonzero((turn < dosed[day, age]) & (turn >= dosed[day - 1, age]))
        taken = new[(state[new] == OPEN) & (rng.random(len(new)) < at["ve"])]
        state[taken] = after_immunity(len(taken))
        for variant in rng.permutation(2):
            met = np.concatenate([[], *(who for who, its in due[day] if its == variant)]).astype(
                int
            )
            met = met[rng.random(len(met)) >= cut[day]]
            if variant and day == at["variant_day"]:
                met = np.append(met, rng.integers(0, size, arrivals))
            infect(np.unique(met[state[met] <= variant]), variant, day)
    return {name: total[: days + 1] for name, total in totals.items()} | {"ever": ever.mean()}
