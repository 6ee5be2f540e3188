"""Frame classifiers: the polynomial classifier of Brindöpke et al., and two kinds of neural network.

Each gives the posterior probability of every label at every frame, as (frames, classes): `classify` from speech, and
`posteriors` from features that have been computed already.
"""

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
from .features import NETWORK_FEATURES, PAPER_FEATURES, NetworkFeatures, paper_features

MAX_DEGREE = 5
_BLOCK = 1000
# In a dialogue, a movement may be heard to begin or end this many frames outside the speaker's turn.
TURN_REACH = 50


@functools.cache
def _term_factors(width: int, degree: int) -> list[tuple[list[int], list[int]]]:
    """For each degree, every term as (a term of the degree below, the feature that multiplies it)."""
    by_degree, lower = [], dict[tuple[int, ...], int]({(): 0})
    for order in range(1, degree + 1):
        terms = list(combinations_with_replacement(range(width), order))
        by_degree.append(([lower[term[:-1]] for term in terms], [term[-1] for term in terms]))
        lower = {term: i for i, term in enumerate(terms)}
    return by_degree


def expand(features: FloatArray, degree: int) -> FloatArray:
    """Section 3.2: x(c) = (1, c1, ..., cn, c1^2, c1 c2, ...), one row per frame."""
    columns = np.ascontiguousarray(features.T)
    orders = [np.ones((1, len(features)), features.dtype)]
    for terms, factors in _term_factors(len(columns), degree):
        orders.append(orders[-1][terms] * columns[factors])
    return np.vstack(orders).T


@dataclass(frozen=True)
class PolynomialClassifier:
    """Section 3.2: the output for class k is d_k(c) = a_k . x(c), where c is a frame's features.

    If it `squashes`, the features are first brought into -1 to 1, since high powers of outliers explode.
    """

    centre: FloatArray
    scale: FloatArray
    degree: int
    coefficients: FloatArray  # (terms, classes)
    squashes: bool = True

    def terms(self, features: FloatArray) -> FloatArray:
        """x(c) of the scaled features, as (frames, terms)."""
        scaled = (features - self.centre) / (2 * self.scale)
        return expand(np.tanh(scaled) if self.squashes else scaled, self.degree)

    def outputs(self, features: FloatArray) -> FloatArray:
        """d_k(c), as (frames, classes)."""
        return np.vstack(
            [self.terms(features[at : at + _BLOCK]) @ self.coefficients for at in range(0, len(features), _BLOCK)]
        )

    def posteriors(self, features: FloatArray) -> FloatArray:
        """The outputs as probabilities. They may leave 0 to 1, so they are clipped and normalised."""
        outputs = np.clip(self.outputs(features), 1e-3, 1.0)
        return outputs / outputs.sum(axis=1, keepdims=True)

    def classify(self, speech: Speech) -> FloatArray:
        """The posteriors of each frame, from its `paper_features`."""
        return self.posteriors(paper_features(speech))

    @property
    def classes(self) -> int:
        """The number of classes."""
        return self.coefficients.shape[1]

    def to_json(self) -> dict[str, Any]:
        """The classifier as lists, for a model file."""
        arrays = {name: getattr(self, name).tolist() for name in ("centre", "scale", "coefficients")}
        return {"degree": self.degree, "squashes": self.squashes, **arrays}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "PolynomialClassifier":
        """The classifier that `to_json` stored. Raises ValueError if it does not fit the features."""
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
        """The posteriors of each frame, computed block by block to save memory."""
        source, posteriors = NetworkFeatures(speech), np.empty((len(speech.times), self.classes), np.float32)
        for block in (slice(at, at + _BLOCK) for at in range(0, len(speech.times), _BLOCK)):
            posteriors[block] = self.posteriors(source.features(block))
        return posteriors

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "NetworkClassifier":
        """The classifier that `to_json` stored. Raises ValueError if it does not fit the features."""
        return cls(*stored_layers(data, len(NETWORK_FEATURES)))


@dataclass(frozen=True, eq=False, repr=False)
class TemporalClassifier:
    """The shipped network, which sees the `MELODY_FEATURES` over time.

    Where there is no phone tier, `landmark_finder` detects the vowels in the signal.
    """

    landmark_finder: TemporalNetwork
    network: TemporalNetwork

    def classify(self, speech: Speech) -> FloatArray:
        """The posteriors of each frame. Beyond `TURN_REACH` from the speaker's turns, all classes are alike."""
        landmarks = None if speech.phones else detected_landmarks(speech.signal, self.landmark_finder)
        source = MelodyFeatures(speech, landmarks)
        blocks = self.network.in_blocks(source.features, len(speech.times), speech.near_turns(TURN_REACH))
        return np.vstack([softmax(scores) for scores in blocks])

    def posteriors(self, features: FloatArray) -> FloatArray:
        """The posteriors of consecutive frames, from their `MELODY_FEATURES`."""
        return softmax(self.network.outputs(features))

    @property
    def classes(self) -> int:
        """The number of classes."""
        return self.network.width_out

    def to_json(self) -> dict[str, Any]:
        """The classifier as lists, for a model file."""
        return {name: network.to_json() for name, network in vars(self).items()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "TemporalClassifier":
        """The classifier that `to_json` stored. Raises ValueError if it does not fit the features."""
        finder = TemporalNetwork.from_json(data["landmark_finder"], SPECTRAL_FEATURES)
        if finder.width_out != len(LANDMARKS):
            raise ValueError("the landmark finder has other outputs")
        return cls(finder, TemporalNetwork.from_json(data["network"], len(MELODY_FEATURES)))
