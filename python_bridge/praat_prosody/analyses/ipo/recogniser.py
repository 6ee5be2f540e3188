"""The hybrid recogniser: a frame classifier, whose outputs are decoded by hidden Markov models."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ...arrays import FloatArray, IntArray, checked, runs
from ...formats.audio.signal import FRAME_STEP
from ...speech.model_formats import SpeechModel
from ...speech.units import Speech
from .classifiers import TURN_REACH, NetworkClassifier, PolynomialClassifier, TemporalClassifier
from .hmm import MovementModels
from .inventory import Inventory, Movement, inventory_from

_CLASSIFIERS = {"network": NetworkClassifier, "polynomial": PolynomialClassifier, "temporal": TemporalClassifier}
# Deep in a stretch that the classifier is this sure of, the label cannot change, so those frames need no decoding.
# The frames that stay at either end are enough to pass through the longest model.
_SURE, _KEPT_AT_EDGES = 0.95, 7
Classifier = NetworkClassifier | PolynomialClassifier | TemporalClassifier


@dataclass(frozen=True)
class Recogniser(SpeechModel):
    """A trained model of the movements.

    Class k of the classifier is `labels[k]`. `pause_label` is the label that training saw in the pauses, if any.
    """

    labels: tuple[str, ...]
    classifier: Classifier
    models: MovementModels
    grammar_weight: float
    pause_label: str | None = None
    inventory: Inventory | None = None  # what the labels measured in training

    @property
    def method(self) -> str:
        """The kind of classifier, as the options name it: "polynomial" or "network"."""
        return "polynomial" if isinstance(self.classifier, PolynomialClassifier) else "network"

    def recognise(self, speech: Speech, *, repeats: Sequence[Speech] = (), use_bigram: bool = True) -> list[Movement]:
        """Brindöpke et al., section 3: labelled movements that cover the frames, with times in seconds.

        The posteriors are averaged with those of any `repeats`, which are other measurements of the same speech. The
        confidence, 0 to 1, is the mean posterior of the label over the movement.
        """
        posteriors = self.classifier.classify(speech)
        for repeat in repeats:
            for label, of_label in enumerate(self.classifier.classify(repeat).T):
                posteriors[:, label] += np.interp(speech.times, repeat.times, of_label)
        posteriors /= 1 + len(repeats)
        if isinstance(self.classifier, TemporalClassifier) and self.pause_label is not None:
            # That classifier skips the turns of others, which are a pause for this speaker.
            posteriors[~speech.near_turns(TURN_REACH)] = np.array(self.labels) == self.pause_label
        return self.decode(posteriors, speech.start, use_bigram=use_bigram)

    def decode(self, posteriors: FloatArray, start: float, *, use_bigram: bool = True) -> list[Movement]:
        """The movements for the classifier's `posteriors` (frames, classes). `start` is the first frame's time."""
        kept = _undecided_frames(posteriors)
        frames = [*kept.tolist(), len(posteriors)]
        path = self.models.decode(posteriors[kept], use_bigram=use_bigram, grammar_weight=self.grammar_weight)

        def time(frame: int) -> float:
            return start + max(frame - 0.5, 0) * FRAME_STEP

        movements = []
        for first_kept, stop_kept, label in path:
            first, stop = frames[first_kept], frames[stop_kept]
            confidence = float(posteriors[first:stop, label].mean())
            movements.append(Movement(time(first), time(stop), self.labels[label], confidence))
        return movements

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        parts = {"classifier": self.classifier.to_json(), "models": self.models.to_json()}
        return {
            "method": next(name for name, kind in _CLASSIFIERS.items() if isinstance(self.classifier, kind)),
            "labels": self.labels,
            "grammar_weight": self.grammar_weight,
            "pause_label": self.pause_label,
            "inventory": self.inventory and [astuple(standard) for standard in self.inventory.standards],
            **parts,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Recogniser":
        """The model that `to_json` stored."""
        labels = tuple(map(str, data["labels"]))
        classifier = _CLASSIFIERS[data["method"]].from_json(data["classifier"])  # type: ignore[attr-defined]
        if classifier.classes != len(labels):
            raise ValueError("the classifier does not match the labels")
        models = MovementModels.from_json(data["models"], len(labels), classifier.classes)
        weight = float(checked(data["grammar_weight"]))
        pause_label = data["pause_label"] if data["pause_label"] in labels else None
        inventory = inventory_from(list(data["inventory"])) if data.get("inventory") else None
        return cls(labels, classifier, models, weight, pause_label, inventory)


def _undecided_frames(posteriors: FloatArray) -> IntArray:
    """The indices of the frames that need decoding: all but those deep in a run of one sure label."""
    best, is_needed = posteriors.argmax(axis=1), np.ones(len(posteriors), bool)
    for first, stop in runs((posteriors.max(axis=1) > _SURE) & (np.diff(best, prepend=best[0]) == 0)):
        is_needed[first + _KEPT_AT_EDGES : max(stop - _KEPT_AT_EDGES, 0)] = False
    return np.flatnonzero(is_needed)
