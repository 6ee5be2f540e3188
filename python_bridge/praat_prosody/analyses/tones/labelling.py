"""Choosing a tone's label.

A labeller, which is a table of rules or a model trained on the user's tones, gives the probability of each label at an
event. `choose` then picks the one that is written.
"""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked, softmax
from ...errors import OptionError
from ...formats.models import read_model
from .events import ACCENT, CLASSES, KINDS, MAJOR, MEASURES, MINOR, SAMPLE_TIMES, ToneEvent
from .rules import RULE_DIALECTS, SHIPPED_RULES, LabelProbabilities, RuleTable, dialect_rules, read_rules

# Written for an accent whose type is not known.
UNSURE_ACCENT = "*"
# ToBI's labels for an edge tone that is there, but whose type is not known.
UNSURE_EDGES = {MINOR: "X-?", MAJOR: "X%?"}
_MODEL_MEASURES = ("height", "level", "step", "onglide", "fall", "dip", "rise", "lead")
# Stored models address the cues by position, so a new one goes last and needs a new method name.
TONE_CUES = (
    *(f"{name}_{value}" for name, values in CLASSES.items() for value in values),
    *_MODEL_MEASURES,
    *(f"sample_{number}" for number in range(len(SAMPLE_TIMES[ACCENT]))),
)


@dataclass(frozen=True, eq=False, repr=False)
class Classifier:
    """The labels of one kind of event, each scored by a weighted sum of the `TONE_CUES`."""

    labels: tuple[str, ...]
    weights: FloatArray  # (cues + 1, labels), the bias last


@dataclass(frozen=True, eq=False, repr=False)
class ToneModel:
    """A labeller that was trained on the user's tones, with a classifier for each kind of event."""

    classifiers: dict[str, Classifier]

    def label_probabilities(self, event: ToneEvent) -> LabelProbabilities:
        """The probability of each label at this event.

        A kind of event that the user's labels lacked gets no tone. If they had one level of phrasing, it serves both.
        """
        other_level = {MINOR: MAJOR, MAJOR: MINOR}.get(event.kind, "")
        classifier = self.classifiers.get(event.kind) or self.classifiers.get(other_level)
        if classifier is None:
            return {"": 1.0}
        scores = np.append(tone_cues(event), 1.0) @ classifier.weights
        return dict(zip(classifier.labels, softmax(scores).tolist(), strict=True))

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        classifiers = {
            kind: {"labels": classifier.labels, "weights": classifier.weights.round(4).tolist()}
            for kind, classifier in self.classifiers.items()
        }
        return {"method": "logistic", "classifiers": classifiers}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "ToneModel":
        """The model in a file's content. Raises ValueError for an unknown method or kind of event."""
        if data["method"] != "logistic" or set(data["classifiers"]) - set(KINDS):
            raise ValueError("it has another method")
        classifiers = {}
        for kind, classifier in data["classifiers"].items():
            labels = tuple(map(str, classifier["labels"]))
            classifiers[kind] = Classifier(labels, checked(classifier["weights"], len(TONE_CUES) + 1, len(labels)))
        return cls(classifiers)


Labeller = RuleTable | ToneModel


class Choice(NamedTuple):
    """The `label` to write, which is empty for no tone.

    `best` is the likeliest label, even if only * is written. `confidence` is its probability, with or without downstep.
    """

    label: str
    best: str
    confidence: float


def without_downstep(label: str) -> str:
    """The label without its !. In H+!H* that mark is part of the accent's name, and stays."""
    return label if "H+!H" in label else label.replace("!", "")


def choose(event: ToneEvent, probabilities: LabelProbabilities, least_confidence: float) -> Choice:
    """Choose first the likeliest type of tone, and then whether it is downstepped.

    The confidence shrinks with the event's support. An accent with no voice, or whose type is less likely than
    `least_confidence`, is written as `UNSURE_ACCENT`; a phrase's end with no voice as one of the `UNSURE_EDGES`.
    """
    types: LabelProbabilities = defaultdict(float)
    for label, probability in probabilities.items():
        types[without_downstep(label)] += probability
    likeliest = max(types, key=types.__getitem__)
    best = max(
        (label for label in probabilities if without_downstep(label) == likeliest), key=probabilities.__getitem__
    )
    confidence = round(types[likeliest] * event.support, 2)
    if best and event.kind in UNSURE_EDGES and not event.has_voice:
        return Choice(UNSURE_EDGES[event.kind], best, confidence)
    is_unsure = event.kind == ACCENT and not (
        best and event.has_voice and round(types[likeliest], 2) >= least_confidence
    )
    return Choice(UNSURE_ACCENT if is_unsure else best, best, confidence)


def load_labeller(options: Any, encoding: str | None) -> tuple[Labeller, str]:
    """The labeller and the name of its method. `options` are those of the automatic tones, and `tones_dialect`."""
    if options.tones_model:
        return read_model(options.tones_model, "tones", ToneModel.from_json), "trained"
    if options.tones_rules:
        return read_rules(options.tones_rules, encoding), f"rules of {options.tones_rules.name}"
    return dialect_rules(_dialect(options)), f"rules of {_dialect(options)}"


def labeller_file(options: Any) -> Path:
    """The file of the labeller that the options ask for: a model, the user's rules or the shipped ones."""
    return options.tones_model or options.tones_rules or SHIPPED_RULES / f"{_dialect(options)}.tsv"


def tone_cues(event: ToneEvent) -> FloatArray:
    """An event's `TONE_CUES`. What does not apply is 0.

    The factors scale each cue to vary by about 1; `MEASURES` has each measure's scatter. The square root and arcsinh
    keep an extreme value from outweighing the rest.
    """
    classes = [
        2 * np.sqrt(event.class_probabilities.get(name, np.zeros(len(values)))) for name, values in CLASSES.items()
    ]
    measures = [np.arcsinh(event.measures[name] / (4 * MEASURES[name])) for name in _MODEL_MEASURES]
    return np.nan_to_num(np.concatenate([*classes, measures, np.arcsinh(event.samples / 1.5)]))


def _dialect(options: Any) -> str:
    """The dialect of the shipped rules to use. Raises OptionError if it has none."""
    dialect = RULE_DIALECTS[0] if options.tones_dialect == "auto" else options.tones_dialect
    if dialect not in RULE_DIALECTS:
        raise OptionError(
            f"There are no rules that label tones in {dialect}, only in {', '.join(RULE_DIALECTS)}. Learn it from your "
            'own labels with "train tones" and give --tones-model, or write a table for --tones-rules.'
        )
    return str(dialect)
