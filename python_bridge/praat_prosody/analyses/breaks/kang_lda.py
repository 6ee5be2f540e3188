"""Break indices by linear discriminant analysis and a tri-tone model: Kang, Kang & Kim.

This module applies the models. `training.fit_kang` trains them.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...arrays import FloatArray, IntArray, checked, softmax
from ...speech.junctures import Junctures
from ...speech.model_formats import SpeechModel
from ...speech.units import Speech

LEVELS = 4
CODEBOOK_SIZE = 8
TONE_POINTS = 10
# How many observations the shorter context counts for when a tri-tone's counts are smoothed.
BACK_OFF = 4.0

# Table 1: (mean, standard deviation) of the two duration ratios, by level.
PENUL = ((0.898, 0.676), (0.727, 0.324), (0.609, 0.345), (0.590, 0.300))
POST = ((1.094, 0.516), (0.967, 0.386), (0.849, 0.353), (0.776, 0.348))
# Table 2: (number, mean, standard deviation in seconds) of the boundaries that have a pause, of 2990 in all.
PAUSES = ((10, 0.090, 0.036), (18, 0.123, 0.072), (161, 0.218, 0.101), (132, 0.386, 0.151))
BOUNDARY_COUNT = 2990
# The paper omits the share of each level. With these, 60% of level 2 and 88% of level 3 have a pause.
ASSUMED_SHARES = (0.50, 0.36, 0.09, 0.05)


def duration_features(junctures: Junctures) -> FloatArray:
    """Section 3, as (junctures, 3): PENUL, POST, and the pause in seconds.

    PENUL and POST are the durations of the syllables before and after the boundary syllable, over its own. A ratio that
    cannot be measured is 1.
    """
    log_ratios = np.column_stack([-junctures.cues["length_step_in"], junctures.cues["length_step_over"]])
    ratios = np.exp(np.nan_to_num(log_ratios))
    return np.column_stack([ratios, junctures.cues["pause"]])


def syllable_tones(speech: Speech, junctures: Junctures) -> FloatArray:
    """Section 4.2: F0 of the penultimate, boundary and next syllables, each stretched to `TONE_POINTS`.

    The shape is (junctures, 3, points), in semitones from the speaker's median.
    """
    spans = np.array([(s.start, max(s.voicing_end, s.vowel_end)) for s in speech.syllables])
    tones = np.interp(np.linspace(spans[:, 0], spans[:, 1], TONE_POINTS, axis=1), speech.times, speech.semitones)
    around = np.clip(junctures.last[:, None] + np.arange(-1, 2), 0, len(spans) - 1)
    return tones[around] - np.median(speech.semitones[speech.weights > 0])


def tone_parameters(tones: FloatArray) -> FloatArray:
    """Section 4.1: AP, ADP and ADDP of p(t) = a0 + a1 t + a2 t^2 for t from 0 to 1, for each of the three tones."""
    t = np.linspace(0, 1, tones.shape[-1])
    a0, a1, a2 = np.polynomial.polynomial.polyfit(t, tones.reshape(-1, len(t)).T, 2)
    return np.column_stack([a0 + a1 / 2 + a2 / 3, a1 + a2, 2 * a2]).reshape(len(tones), -1)


def lda_features(durations: FloatArray, tones: FloatArray, method: str) -> FloatArray:
    """The input of a method's LDA, as (junctures, features), from `duration_features` and `syllable_tones`.

    Section 3 has the durations alone, and section 4.1 the tone parameters alone. Both together are our addition.
    """
    if method == "kang-pitch":
        return tone_parameters(tones)
    return np.hstack([durations, tone_parameters(tones)]) if method == "kang-parametric" else durations


@dataclass(frozen=True)
class Discriminant:
    """Linear scores per level, whose softmax is the posterior."""

    weights: FloatArray
    offsets: FloatArray

    def probabilities(self, features: FloatArray) -> FloatArray:
        """The posterior of each level, as (junctures, 4), from `features` as (junctures, features)."""
        return softmax(features @ self.weights.T + self.offsets)


def published_discriminant() -> Discriminant:
    """LDA from Tables 1 and 2. They give no covariances, so the three features are taken as independent."""
    shares, (count, mean, deviation) = np.array(ASSUMED_SHARES), np.array(PAUSES).T
    paused = count / (shares * BOUNDARY_COUNT)
    pause_variance = paused * (deviation**2 + mean**2) - (paused * mean) ** 2
    means = np.column_stack([np.array(PENUL)[:, 0], np.array(POST)[:, 0], paused * mean])
    pooled = shares @ np.column_stack([np.array(PENUL)[:, 1] ** 2, np.array(POST)[:, 1] ** 2, pause_variance])
    return Discriminant(means / pooled, np.log(shares) - 0.5 * (means**2 / pooled).sum(axis=1))


@dataclass(frozen=True)
class TriTones:
    """A codebook of syllable tones, and N(level | penultimate, boundary, next codeword)."""

    codebook: FloatArray
    counts: FloatArray

    def encode(self, tones: FloatArray) -> IntArray:
        """The number of the nearest codeword to each tone. The last axis of `tones` holds a tone's points."""
        return np.argmin(((tones[..., None, :] - self.codebook) ** 2).sum(axis=-1), axis=-1)

    def probabilities(self, tones: FloatArray, *, back_off: float = BACK_OFF) -> FloatArray:
        """Section 4.2's relative frequencies, backed off to the last two tones, the boundary tone and no tone."""
        penult, boundary, post = self.encode(tones).T
        overall = self.counts.sum(axis=(0, 1, 2))
        estimate = overall / overall.sum()
        for counts in (
            self.counts.sum(axis=(0, 2))[boundary],
            self.counts.sum(axis=0)[boundary, post],
            self.counts[penult, boundary, post],
        ):
            estimate = (counts + back_off * estimate) / (counts.sum(axis=1, keepdims=True) + back_off)
        return estimate


def expected_index(probabilities: FloatArray) -> FloatArray:
    """Section 4.2's PBI: the mean level."""
    return probabilities @ np.arange(LEVELS)


def mix(durations: FloatArray, tones: FloatArray, *, weight: float) -> FloatArray:
    """Section 5: the weighted sum of the two predictors. `weight` is that of the durations."""
    return weight * durations + (1 - weight) * tones


@dataclass(frozen=True)
class KangModel(SpeechModel):
    """One of Kang et al.'s predictors.

    Without `tri_tones` it is an LDA of the durations, of the 9 tone parameters, or of both. With them it is LDA-VQ, in
    which the duration LDA has `weight` and the tri-tones the rest.
    """

    # Each method, and the number of its LDA's features.
    WIDTHS: ClassVar = {"kang": 3, "kang-lda": 3, "kang-parametric": 12, "kang-pitch": 9}
    METHODS = tuple(WIDTHS)
    whisper_model = ""
    weighs_wording = False

    discriminant: Discriminant
    tri_tones: TriTones | None = None
    weight: float = 1.0

    @property
    def method(self) -> str:
        """Which of `METHODS` this is."""
        width = self.discriminant.weights.shape[1]
        return "kang" if self.tri_tones else next(name for name in self.METHODS[1:] if self.WIDTHS[name] == width)

    @property
    def uses_tones(self) -> bool:
        """Whether `probabilities` needs the syllables' tones."""
        return self.method != "kang-lda"

    def probabilities(self, junctures: Junctures, tones: FloatArray | None) -> FloatArray:
        """Kang et al., sections 3 to 5: the probabilities of the levels 0 to 3, as (junctures, 4).

        Durations are ratios, and pauses seconds. `tones` is from `syllable_tones`; the LDA alone does not need it.
        """
        features = duration_features(junctures)
        if not self.uses_tones:
            return self.discriminant.probabilities(features)
        assert tones is not None
        if self.tri_tones is None:
            return self.discriminant.probabilities(lda_features(features, tones, self.method))
        return mix(self.discriminant.probabilities(features), self.tri_tones.probabilities(tones), weight=self.weight)

    def levels(self, probabilities: FloatArray) -> IntArray:
        """The likeliest level at each juncture."""
        return np.argmax(probabilities, axis=1)

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        data = {"method": self.method, "weights": self.discriminant.weights.tolist(), "weight": self.weight}
        data["offsets"] = self.discriminant.offsets.tolist()
        if self.tri_tones:
            data |= {"codebook": self.tri_tones.codebook.tolist(), "counts": self.tri_tones.counts.tolist()}
        return data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "KangModel":
        """The model that `to_json` stored."""
        width = cls.WIDTHS[data["method"]]
        discriminant = Discriminant(checked(data["weights"], LEVELS, width), checked(data["offsets"], LEVELS))
        if data["method"] != "kang":
            return cls(discriminant)
        codebook = checked(data["codebook"], CODEBOOK_SIZE, TONE_POINTS)
        counts = checked(data["counts"], *[CODEBOOK_SIZE] * 3, LEVELS)
        return cls(discriminant, TriTones(codebook, counts), float(data["weight"]))
