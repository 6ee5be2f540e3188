"""Small neural networks: trained by scikit-learn, stored as lists, run by NumPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import FloatArray, checked, softmax


@dataclass(frozen=True)
class Network:
    """Rectified linear layers and a softmax."""

    weights: tuple[FloatArray, ...]
    biases: tuple[FloatArray, ...]

    def posteriors(self, features: FloatArray) -> FloatArray:
        """The probability of each class, as (examples, classes), from `features` as (examples, inputs)."""
        for weights, biases in zip(self.weights[:-1], self.biases, strict=False):
            features = np.maximum(features @ weights + biases, 0)
        return softmax(features @ self.weights[-1] + self.biases[-1])

    @property
    def classes(self) -> int:
        """The number of classes."""
        return len(self.biases[-1])

    def to_json(self) -> dict[str, Any]:
        """The layers as lists, which `stored_layers` reads."""
        return {"weights": [w.tolist() for w in self.weights], "biases": [b.tolist() for b in self.biases]}


def stored_layers(data: dict[str, Any], inputs: int) -> tuple[tuple[FloatArray, ...], tuple[FloatArray, ...]]:
    """The weights and biases that `to_json` stored, checked to form a network with this many inputs."""
    biases = tuple(checked(values, None) for values in data["biases"])
    widths = [inputs, *(len(values) for values in biases[:-1])]
    return tuple(checked(w, n, len(b)) for w, n, b in zip(data["weights"], widths, biases, strict=True)), biases
