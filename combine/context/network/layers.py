"""A stack of dense layers in training, with a rectifier between each two."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from combine.context.network.model import Layer

_MOMENTUM, _SQUARE_MOMENTUM, _ADAM_EPSILON = 0.9, 0.99, 1e-6


def forward(layers: Sequence[Layer], inputs: np.ndarray) -> list[np.ndarray]:
    """The inputs, and then the outputs of each layer."""
    activations = [inputs]
    for weights, biases in layers:
        activations.append(activations[-1] @ weights.T + biases)
        if len(activations) <= len(layers):
            np.maximum(activations[-1], 0, out=activations[-1])
    return activations


class _Adam:
    def __init__(self, values: np.ndarray) -> None:
        self.values = values.astype(np.float32)
        self._mean, self._square = np.zeros_like(self.values), np.zeros_like(self.values)

    def descend(self, gradient: np.ndarray, rate: float) -> None:
        """The warm-up stands in for Adam's correction of the first steps."""
        self._mean *= _MOMENTUM
        self._mean += (1 - _MOMENTUM) * gradient
        self._square *= _SQUARE_MOMENTUM
        self._square += (1 - _SQUARE_MOMENTUM) * np.square(gradient)
        self.values -= rate * self._mean / (np.sqrt(self._square) + _ADAM_EPSILON)


class Layers:
    def __init__(self, widths: Sequence[int], rng: np.random.Generator) -> None:
        """The first width is that of the inputs."""
        self._layers = [
            (_Adam(rng.normal(0, fan_in**-0.5, (fan_in, fan_out))), _Adam(np.zeros(fan_out)))
            for fan_in, fan_out in pairwise(widths)
        ]

    def values(self) -> list[Layer]:
        return [Layer(weights.values.T, biases.values) for weights, biases in self._layers]

    def descend(
        self, activations: Sequence[np.ndarray], gradient: np.ndarray, rate: float, *, to_inputs: bool = True
    ) -> np.ndarray:
        """One step of Adam, from each layer's inputs and the outputs' gradient, which it passes down `to_inputs`."""
        for number in reversed(range(len(self._layers))):
            (weights, biases), below = self._layers[number], activations[number]
            passed_down = gradient @ weights.values.T if number or to_inputs else gradient
            weights.descend(below.T @ gradient, rate)
            biases.descend(gradient.sum(axis=0), rate)
            gradient = passed_down * (below > 0) if number else passed_down
        return gradient
