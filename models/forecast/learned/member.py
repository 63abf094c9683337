"""The shipped networks, and what they predict from each week of a panel."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import IO

import numpy as np
from scipy import special

from ...arrays import Floats
from ..peak import PEAK_TIMES
from ..weeks import HORIZONS, Weeks
from .inputs import network_inputs
from .network import Layers, activations

LAST_TRAINING_DAY = datetime.date(2023, 12, 31)
WEIGHTS_FILE = "weights.npz"
_ROWS_AT_ONCE = 30_000  # regions × weeks, which bounds the memory


@dataclass(frozen=True)
class Prediction:
    """From one week: quantiles of the change in level in units of noise, [region, horizon,
    level], and the chances of `PEAK_TIMES`, [region, time]."""

    changes: Floats
    peak: Floats


def weeks_trained_on(first_week_end: datetime.date | None) -> int:
    """How many weeks of Japan's sentinel reports, from this one on, the networks may have seen."""
    return max((LAST_TRAINING_DAY - first_week_end).days // 7 + 1, 0) if first_week_end else 0


def save_networks(networks: Sequence[Layers], file: IO[bytes]) -> None:
    """One array for each depth, [network, inputs + 1, outputs], at half precision."""
    np.savez(file, *(np.array(depth, np.float16) for depth in zip(*networks, strict=True)))


def load_networks(file: IO[bytes]) -> list[Layers]:
    with np.load(file) as stored:
        return list(zip(*(depth.astype(np.float32) for depth in stored.values()), strict=True))


@cache
def shipped_networks() -> list[Layers]:
    with resources.files(__package__).joinpath(WEIGHTS_FILE).open("rb") as file:
        return load_networks(file)


def predict(
    weeks: Weeks, wanted: Sequence[int], first_week_end: datetime.date | None
) -> dict[int, Prediction]:
    """The networks' mean from each wanted week. With `first_week_end`, Japan's closures apply."""
    found, networks = {}, shipped_networks()
    step = max(_ROWS_AT_ONCE // len(weeks.cases), 1)
    for start in range(0, len(wanted), step):
        at = wanted[start : start + step]
        # A week at a time, so that not even rounding depends on which others are wanted.
        every = network_inputs(weeks, np.array(at), first_week_end).astype(np.float32)
        for week, inputs in zip(at, every, strict=True):
            outputs = np.array([activations(layers, inputs)[-1] for layers in networks], np.float64)
            quantiles, logits = np.split(outputs, [-len(PEAK_TIMES)], axis=-1)
            found[week] = Prediction(
                np.sort(quantiles.mean(axis=0).reshape(len(inputs), len(HORIZONS), -1)),
                special.softmax(logits, axis=-1).mean(axis=0),
            )
    return found
