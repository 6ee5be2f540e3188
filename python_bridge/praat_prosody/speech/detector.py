"""The speech detector: a small network that hears the voice apart from noise, music and the room's echoes.

It learned from clean speech and degraded copies of it (`tools/shipped_models/detector.py`). For each frame it tells
what the clean recording would show, and how bad the recording is.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..formats.models import packed, read_model, unpacked
from .spectra import mel_centres, triangles
from .temporal_network import TemporalNetwork

SHIPPED_DETECTOR = Path(__file__).parent / "data" / "detector.json"
# The voice's share is also given for these bands, from which a cleaned signal is made.
CLEANING_BANDS = triangles(mel_centres(70, 3900, 14))
# The network's outputs in their order, and how many columns each has.
DETECTOR_OUTPUTS = {
    "level_excess": 4,  # dB by which each of the `band_levels` exceeds that of the voice alone
    "cleaning_excess": CLEANING_BANDS.shape[1],  # the same for the cleaning bands
    "voiced": 1,  # the probability that the speaker's vocal folds vibrate
    "pause": 1,  # the probability of a pause, as against speech with its stop closures
    "music": 1,  # the probability of music or other changing tones in the background
    "noise": 1,  # the background's level, in dB relative to the loud vowels
    "clarity": 1,  # C50 in dB: the sound of the first 50 ms against the later echoes
}
# Each layer looks this many frames back and ahead, so the whole sees 0.64 s each way.
LAYER_REACHES = (1, 2, 4, 8, 16, 32, 1)


@dataclass(frozen=True)
class Detector:
    """The `layers` of a `TemporalNetwork`."""

    layers: tuple[FloatArray, ...]

    def outputs(self, features: FloatArray) -> dict[str, FloatArray]:
        """Each of `DETECTOR_OUTPUTS` as (frames, columns), in its unit."""
        raw = TemporalNetwork(self.layers, LAYER_REACHES).outputs(features)
        parts = np.split(raw, np.cumsum(list(DETECTOR_OUTPUTS.values()))[:-1], axis=1)
        return {name: _in_units(name, part) for name, part in zip(DETECTOR_OUTPUTS, parts, strict=True)}

    def to_json(self) -> dict[str, Any]:
        return {"layers": [packed(layer) for layer in self.layers]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Detector":
        return cls(tuple(map(unpacked, data["layers"])))


def _in_units(name: str, raw: FloatArray) -> FloatArray:
    """The network works in tens of dB, and in log odds."""
    if name.endswith("excess"):
        return 10 * np.maximum(raw, 0)
    return 10 * raw if name in ("noise", "clarity") else 0.5 + 0.5 * np.tanh(raw / 2)


def shipped_detector() -> Detector:
    return read_model(SHIPPED_DETECTOR, "detector", Detector.from_json)
