"""A multilayer perceptron with rectified hidden layers, and its training by Adam."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Layers = Sequence[Array]
"""Each is [inputs + 1, outputs], with the biases in its last row."""


def activations(layers: Layers, inputs: Array) -> list[Array]:
    """The inputs [example, input], each hidden layer, and last the outputs."""
    values = [inputs]
    for depth, layer in enumerate(layers, 1):
        summed = values[-1] @ layer[:-1]
        summed += layer[-1]
        values.append(summed if depth == len(layers) else np.maximum(summed, 0, out=summed))
    return values


def gradients(layers: Layers, values: Sequence[Array], slope: Array) -> list[Array]:
    """Backpropagate `slope`, the loss's derivative by the outputs, through `activations`."""
    found = []
    for depth in reversed(range(len(layers))):
        found.append(np.vstack([values[depth].T @ slope, slope.sum(axis=0)]))
        if depth:
            slope = (slope @ layers[depth][:-1].T) * (values[depth] > 0)
    return found[::-1]


def initial_layers(sizes: Sequence[int], rng: np.random.Generator) -> list[Array]:
    """He's initialisation, with small outputs."""
    layers: list[Array] = [
        np.vstack([rng.normal(0, np.sqrt(2 / ins), (ins, outs)), np.zeros(outs)]).astype(np.float32)
        for ins, outs in pairwise(sizes)
    ]
    layers[-1] *= 0.1
    return layers


def adam(
    layers: Layers,
    gradient: Callable[[Layers], Layers],
    steps: int,
    rate: float,
    decay: float,
) -> None:
    """Train `layers` in place by AdamW (Loshchilov and Hutter 2019); the rate falls to 0."""
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    for step in range(1, steps + 1):
        size = rate * min(step / 100, 1 - (step - 1) / steps)
        unbiased = size * (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        for layer, slope, mean, square in zip(
            layers, gradient(layers), means, squares, strict=True
        ):
            # The small terms keep an unused weight from sinking into slow subnormal numbers.
            mean += 0.1 * (slope - mean) + 1e-20
            square += 0.01 * (slope * slope - square) + 1e-20
            layer[:-1] *= 1 - size * decay
            layer -= unbiased * mean / (np.sqrt(square) + 1e-8)
