"""Fitting the networks: pinball loss for the quantiles, cross-entropy for the time of the peak."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..peak import PEAK_TIMES
from ..scores import QUANTILE_LEVELS
from ..weeks import HORIZONS
from .examples import Examples, Panel, draw_examples
from .network import Array, Layers, activations, adam, gradients, initial_layers


class Recipe(NamedTuple):
    """One network's training: the arguments of `draw_examples`, and the steps of Adam."""

    draws: int
    simulated: int
    drifting: float
    steps: int = 12_000


# Networks that saw different worlds err differently, so their mean beats each of them.
RECIPES = (
    Recipe(1200, 1400, 1.0),
    Recipe(1200, 1400, 0.0),
    Recipe(0, 1400, 0.0, 5000),
    Recipe(1200, 1400, 1.0),
    Recipe(1200, 1400, 0.0),
    Recipe(400, 1600, 0.5),
)
_HIDDEN = (128, 128)
_BATCH = 256
_INPUT_NOISE = 0.12
_PEAK_WEIGHT = 0.05
_LEVELS = QUANTILE_LEVELS.astype(np.float32)
_QUANTILES = len(HORIZONS) * len(_LEVELS)


def train_networks(
    real: Sequence[Panel], rng: np.random.Generator, recipes: Sequence[Recipe] = RECIPES
) -> Iterator[Layers]:
    """A network for each recipe."""
    for (draws, simulated, drifting, steps), own in zip(
        recipes, rng.spawn(len(recipes)), strict=True
    ):
        yield train_network(draw_examples(real, draws, simulated, drifting, own), steps, own)


def train_network(examples: Examples, steps: int, rng: np.random.Generator) -> Layers:
    """Its outputs are each horizon's quantiles in units of noise, then the peak's logits."""
    inputs = examples.inputs.shape[1]
    layers = initial_layers([inputs, *_HIDDEN, _QUANTILES + len(PEAK_TIMES)], rng)
    layers[-1][-1, :_QUANTILES] = np.tile(special.ndtri(_LEVELS), len(HORIZONS))
    # Noise on the inputs keeps a network from recognising a season. Drawing it is slow, so a
    # stock is reused.
    noise = _INPUT_NOISE * rng.standard_normal((64 * _BATCH, inputs), np.float32)

    def gradient(current: Layers) -> Layers:
        rows = rng.integers(len(examples.inputs), size=_BATCH)
        batch = Examples(*(part.take(rows, axis=0) for part in examples))
        values = activations(current, batch.inputs + noise[rng.integers(63 * _BATCH) :][:_BATCH])
        return gradients(current, values, loss_slope(values[-1], batch))

    adam(layers, gradient, steps, rate=3e-3, decay=0.15)
    return layers


def loss_slope(outputs: Array, batch: Examples) -> Array:
    """The derivative of the mean loss by the outputs. An unknown outcome counts for nothing."""
    quantiles = outputs[:, :_QUANTILES].reshape(len(outputs), len(HORIZONS), -1)
    weight = ~np.isnan(batch.changes) * np.float32(1 / _QUANTILES)
    pinball = ((quantiles > batch.changes[..., None]) - _LEVELS) * weight[..., None]
    came = batch.peaks[:, None] == np.arange(len(PEAK_TIMES))
    chances = special.softmax(outputs[:, _QUANTILES:], axis=1)
    entropy = (chances - came) * came.any(axis=1, keepdims=True) * _PEAK_WEIGHT
    return np.hstack([pinball.reshape(len(outputs), -1), entropy]) / len(outputs)
