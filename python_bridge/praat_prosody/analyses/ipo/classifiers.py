"""Frame classifiers: the paper's polynomial classifier, and a small neural network."""

import functools
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from ...arrays import FloatArray, checked, softmax
from ...learning.networks import Network, stored_layers
from ...speech.landmarks import LANDMARKS, SPECTRAL_FEATURES, detected_landmarks
from ...speech.melody_features import MELODY_FEATURES, MelodyFeatures
from ...speech.temporal_network import TemporalNetwork
from ...speech.units import Speech
from .features import NETWORK_FEATURES, PAPER_FEATURES, NetworkView, paper_features

MAX_DEGREE = 5
_BLOCK = 1000


@functools.cache
def _recipe(width: int, degree: int) -> list[tuple[list[int], list[int]]]:
    """For each degree, every term as (a term of the degree below, the feature that multiplies it)."""
    recipe, lower = [], dict[tuple[int, ...], int]({(): 0})
    for order in range(1, degree + 1):
        terms = list(combinations_with_replacement(range(width), order))
        recipe.append(([lower[term[:-1]] for term in terms], [term[-1] for term in terms]))
        lower = {term: i for i, term in enumerate(terms)}
    return recipe


def expand(features: FloatArray, degree: int) -> FloatArray:
    """Section 3.2: x(c) = (1, c1, ..., cn, c1^2, c1 c2, ...), one row per frame."""
    columns = np.ascontiguousarray(features.T)
    orders = [np.ones((1, len(features)), features.dtype)]
    for terms, factors in _recipe(len(columns), degree):
        orders.append(orders[-1][terms] * columns[factors])
    return np.vstack(orders).T


@dataclass(frozen=True)
class PolynomialClassifier:
    """d_k(c) = a_k . x(c). If it `squashes`, features go into -1 to 1 first, since high powers of outliers explode."""

    centre: FloatArray
    scale: FloatArray
    degree: int
    coefficients: FloatArray  # (terms, classes)
    squashes: bool = True

    def terms(self, features: FloatArray) -> FloatArray:
        scaled = (features - self.centre) / (2 * self.scale)
        return expand(np.tanh(scaled) if self.squashes else scaled, self.degree)

    def outputs(self, features: FloatArray) -> FloatArray:
        return np.vstack(
            [self.terms(features[at : at + _BLOCK]) @ self.coefficients for at in range(0, len(features), _BLOCK)]
        )

    def posteriors(self, features: FloatArray) -> FloatArray:
        """The outputs estimate probabilities but may leave 0 to 1, so they are cut off and normalised."""
        outputs = np.clip(self.outputs(features), 1e-3, 1.0)
        return outputs / outputs.sum(axis=1, keepdims=True)

    def classify(self, speech: Speech) -> FloatArray:
        return self.posteriors(paper_features(speech))

    @property
    def classes(self) -> int:
        return self.coefficients.shape[1]

    def to_json(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name).tolist() for name in ("centre", "scale", "coefficients")}
        return {"degree": self.degree, "squashes": self.squashes, **arrays}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "PolynomialClassifier":
        if data["degree"] not in range(1, MAX_DEGREE + 1) or min(data["scale"]) <= 0:
            raise ValueError("the degree or a scale is impossible")
        terms = expand(np.zeros((1, len(PAPER_FEATURES))), data["degree"]).shape[1]
        centre, scale = checked(data["centre"], len(PAPER_FEATURES)), checked(data["scale"], len(PAPER_FEATURES))
        return cls(
            centre, scale, data["degree"], checked(data["coefficients"], terms, None), bool(data.get("squashes", True))
        )


class NetworkClassifier(Network):
    """A network over the `NETWORK_FEATURES` of each frame."""

    def classify(self, speech: Speech) -> FloatArray:
        view, posteriors = NetworkView(speech), np.empty((len(speech.times), self.classes), np.float32)
        for block in (slice(at, at + _BLOCK) for at in range(0, len(speech.times), _BLOCK)):
            posteriors[block] = self.posteriors(view.features(block))
        return posteriors

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "NetworkClassifier":
        return cls(*stored_layers(data, len(NETWORK_FEATURES)))


@dataclass(frozen=True, eq=False, repr=False)
class TemporalClassifier:
    landmark_finder: TemporalNetwork
    network: TemporalNetwork

    def classify(self, speech: Speech) -> FloatArray:
        view = MelodyFeatures(
            speech, None if speech.phones else detected_landmarks(speech.signal, self.landmark_finder)
        )
        return np.vstack([softmax(scores) for scores in self.network.in_blocks(view.features, len(speech.times))])

    def posteriors(self, features: FloatArray) -> FloatArray:
        return softmax(self.network.outputs(features))

    @property
    def classes(self) -> int:
        return self.network.width_out

    def to_json(self) -> dict[str, Any]:
        return {name: network.to_json() for name, network in vars(self).items()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "TemporalClassifier":
        finder = TemporalNetwork.from_json(data["landmark_finder"], SPECTRAL_FEATURES)
        if finder.width_out != len(LANDMARKS):
            raise ValueError("the landmark finder has other outputs")
        return cls(finder, TemporalNetwork.from_json(data["network"], len(MELODY_FEATURES)))
