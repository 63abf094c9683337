"""Sharing a fixed number of first doses a day among age groups (Nishiura, September 2021)."""

import numpy as np

from ..arrays import Floats


def roll_out(population: Floats, room: Floats, doses_per_day: Floats | float, days: int) -> Floats:
    """Doses given by the end of each day, [..., group, day].

    Each day's doses go to the groups that still have `room` [..., group], in proportion to
    `population`, and those that a group cannot use go to the others on the same day. So every
    unfinished group has gained the same share x of its people, and x solves
    Σ min(room, x × population) = doses so far, which needs no loop over days.
    """
    people = np.broadcast_to(population, room.shape)
    room = np.where(people > 0, np.maximum(room, 0), 0)
    order = np.argsort(room / np.where(people > 0, people, 1), axis=-1)
    rooms, sizes = (np.take_along_axis(values, order, axis=-1) for values in (room, people))
    # If the first k groups are full, x is what is left over the people of the others.
    used = (rooms.cumsum(axis=-1) - rooms)[..., None]
    others = sizes[..., ::-1].cumsum(axis=-1)[..., ::-1, None]
    supply = np.multiply.outer(doses_per_day, np.arange(1, days + 1))[..., None, :]
    gained = ((supply - used) / np.where(others > 0, others, np.inf)).max(axis=-2, keepdims=True)
    return np.asarray(np.minimum(gained * people[..., None], room[..., None]))
