"""The phone network: for each frame, how likely each sound is, and how much of what is heard is the voice.

The Sphinx model knows clean English below 3.7 kHz. This network learned its sounds from speech in five
languages, over the whole band and through noise, rooms and telephones (`tools/phone_network`).
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import FloatArray
from ...formats.models import packed, read_model, unpacked
from ...speech.temporal_network import TemporalNetwork

SHIPPED_PHONE_NETWORK = Path(__file__).parent / "data" / "phones.json"
# Each layer looks this many frames back and ahead, so the whole sees 0.33 s each way.
LAYER_REACHES = (1, 2, 3, 6, 12, 6, 2, 1)


@dataclass(frozen=True, eq=False, repr=False)
class PhoneNetwork:
    """The `layers` of a `TemporalNetwork`, and how often it met each sound of the acoustic model."""

    layers: tuple[FloatArray, ...]
    log_priors: FloatArray

    def outputs(self, features: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The log posterior of each sound, and the voice's share of the power in each narrow band."""
        raw = TemporalNetwork(self.layers, LAYER_REACHES).outputs(features)
        sounds, shares = np.split(raw, [len(self.log_priors)], axis=1)
        sounds = sounds - sounds.max(axis=1, keepdims=True)
        return sounds - np.log(np.exp(sounds).sum(axis=1, keepdims=True)), 0.5 + 0.5 * np.tanh(shares / 2)

    def to_json(self) -> dict[str, Any]:
        return {"layers": [packed(layer) for layer in self.layers], "log_priors": packed(self.log_priors)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "PhoneNetwork":
        return cls(tuple(map(unpacked, data["layers"])), unpacked(data["log_priors"]))


def shipped_network() -> PhoneNetwork:
    return read_model(SHIPPED_PHONE_NETWORK, "phones", PhoneNetwork.from_json)
