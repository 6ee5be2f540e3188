"""From cues to the probability of an accent: a weighted sum, with weights for words and for syllables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked
from ...formats.models import read_model
from ...speech.junctures import Cues
from ...speech.recording import Recording
from ...speech.repeats import measurements_of
from .accent_network import accent_scores
from .cues import CUES, prominence_cues, read_word_list, word_classes
from .options import ProminenceOptions
from .units import Unit, units_of

SHIPPED_PROMINENCE_MODEL = Path(__file__).parent / "data" / "prominence.json"
WORDS, SYLLABLES, BIAS = "words", "syllables", "bias"
# A probability between these deserves a look.
DOUBTFUL_VALUES = (0.4, 0.6)
Weights = dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class ProminenceModel:
    """A logistic model of accents.

    `weights` has a set for `WORDS` and one for `SYLLABLES`, each with the `BIAS` and the weight of any cue by its name.
    """

    weights: dict[str, Weights]

    def log_odds(self, cues: Cues, unit_kind: str) -> FloatArray:
        """Each unit's log odds of an accent. `unit_kind` is `WORDS` or `SYLLABLES`."""
        weights = self.weights[unit_kind]
        return np.sum([weights.get(name, 0.0) * values for name, values in cues.items()], axis=0) + weights[BIAS]

    def probabilities(self, cues: Cues, unit_kind: str) -> FloatArray:
        """Each unit's probability of an accent.

        It is rounded to two decimals, so that a label and its number are on the same side of `ACCENTED_FROM`.
        """
        return np.round(0.5 + 0.5 * np.tanh(self.log_odds(cues, unit_kind) / 2), 2)

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        return {"method": "logistic", "weights": self.weights}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "ProminenceModel":
        """The model in a file's content. Raises ValueError for a cue that is not among `CUES`."""
        weights = {kind: dict(data["weights"][kind]) for kind in (WORDS, SYLLABLES)}
        for of_kind in weights.values():
            checked([of_kind[BIAS], *of_kind.values()], None)
            if unknown := set(of_kind) - {BIAS, *CUES}:
                raise ValueError(f"it has the cues {', '.join(sorted(unknown))}")
        return cls(weights)


class UnitCues(NamedTuple):
    """A recording's units with their cues. The word `classes` are empty strings if function words are not known."""

    unit_kind: str
    units: list[Unit]
    classes: list[str]
    cues: Cues


def load_model(path: Path | None = None) -> ProminenceModel:
    """Read a prominence model, by default the shipped one."""
    return read_model(path or SHIPPED_PROMINENCE_MODEL, "prominence", ProminenceModel.from_json)


def measure_cues(recording: Recording, options: ProminenceOptions) -> UnitCues:
    """Find the recording's words, or its syllables if it has no word tier, and measure the cues of each."""
    speech = recording.speech
    units = units_of(speech) if speech.syllables else []
    unit_kind = WORDS if speech.words else SYLLABLES
    if not units:
        return UnitCues(unit_kind, [], [], {name: np.empty(0) for name in CUES})
    classes = [""] * len(units)
    if speech.words and options.prominence_cues == "all":
        user_list = None
        if options.function_words:
            user_list = read_word_list(options.function_words, recording.options.encoding)
        classes = word_classes([word.label for word in speech.words], user_list)
    return UnitCues(unit_kind, units, classes, prominence_cues(speech, recording.once(accent_scores), units, classes))


def mean_probabilities(recording: Recording, options: ProminenceOptions, measured: UnitCues) -> FloatArray:
    """The probability of an accent for each of the `measured` units.

    Words get the mean of their cues over all `measurements_of` the recording. Syllables from the signal differ between
    those, and keep their own.
    """
    repeats = measurements_of(recording)[1:] if measured.unit_kind == WORDS else []
    words = [unit.labelled for unit in measured.units]
    again = (measure_cues(repeat, options) for repeat in repeats)
    every = [measured.cues, *(found.cues for found in again if [unit.labelled for unit in found.units] == words)]
    cues = {name: np.mean([one[name] for one in every], axis=0) for name in measured.cues}
    return load_model(options.prominence_model).probabilities(cues, measured.unit_kind)
