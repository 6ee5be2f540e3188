"""From cues to the probability of an accent: a weighted sum, with weights for words and for syllables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked
from ...formats.models import read_model
from ...speech.junctures import Cues
from ...speech.recording import Recording
from .accent_network import accent_scores
from .cues import CUES, prominence_cues, read_word_list, word_classes
from .options import ProminenceOptions
from .units import Unit, units_of

SHIPPED_PROMINENCE_MODEL = Path(__file__).parent / "data" / "prominence.json"
WORDS, SYLLABLES, BIAS = "words", "syllables", "bias"
Weights = dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class ProminenceModel:
    """`weights` has `WORDS` and `SYLLABLES`, each with the `BIAS` and the weight of any cue by its name."""

    weights: dict[str, Weights]

    def log_odds(self, cues: Cues, unit_kind: str) -> FloatArray:
        weights = self.weights[unit_kind]
        return np.sum([weights.get(name, 0.0) * values for name, values in cues.items()], axis=0) + weights[BIAS]

    def probabilities(self, cues: Cues, unit_kind: str) -> FloatArray:
        """To two decimals, so that a label and its number are on the same side of `ACCENTED_FROM`."""
        return np.round(0.5 + 0.5 * np.tanh(self.log_odds(cues, unit_kind) / 2), 2)

    def to_json(self) -> dict[str, Any]:
        return {"method": "logistic", "weights": self.weights}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "ProminenceModel":
        weights = {kind: dict(data["weights"][kind]) for kind in (WORDS, SYLLABLES)}
        for own in weights.values():
            checked([own[BIAS], *own.values()], None)
            if unknown := set(own) - {BIAS, *CUES}:
                raise ValueError(f"it has the cues {', '.join(sorted(unknown))}")
        return cls(weights)


class Measured(NamedTuple):
    """A recording's units with their cues. `classes` are empty texts where function words are not known."""

    unit_kind: str
    units: list[Unit]
    classes: list[str]
    cues: Cues


def load_model(path: Path | None = None) -> ProminenceModel:
    return read_model(path or SHIPPED_PROMINENCE_MODEL, "prominence", ProminenceModel.from_json)


def measure(recording: Recording, options: ProminenceOptions) -> Measured:
    speech = recording.speech
    units, unit_kind = units_of(speech) if speech.syllables else [], WORDS if speech.words else SYLLABLES
    if not units:
        return Measured(unit_kind, [], [], {name: np.empty(0) for name in CUES})
    classes = [""] * len(units)
    if speech.words and options.prominence_cues == "all":
        own_list = (
            read_word_list(options.function_words, recording.options.encoding) if options.function_words else None
        )
        classes = word_classes([word.label for word in speech.words], own_list)
    return Measured(unit_kind, units, classes, prominence_cues(speech, recording.once(accent_scores), units, classes))


# A value between these deserves a look.
DOUBTFUL_VALUES = (0.4, 0.6)
