"""Choosing a tone's label, by a table of rules or by a model trained on the user's tones."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked, softmax
from ...errors import OptionError
from ...formats.models import read_model
from .events import ACCENT, CLASSES, KINDS, MAJOR, MEASURES, MINOR, SAMPLE_TIMES, ToneEvent
from .rules import RULE_DIALECTS, SHIPPED_RULES, Chances, RuleTable, dialect_rules, read_rules

# § A labeller that was trained on the user's own tones: for each kind of event, a weighted sum of cues per label.


# Stored models address the cues by position, so a new one goes last and needs a new method name.
TONE_CUES = (
    *(f"{name}_{value}" for name, values in CLASSES.items() for value in values),
    *MEASURES,
    *(f"sample_{number}" for number in range(len(SAMPLE_TIMES[ACCENT]))),
)


def tone_cues(event: ToneEvent) -> FloatArray:
    """The `TONE_CUES`, each varying by about 1. What does not apply is 0."""
    classes = [2 * np.sqrt(event.chances.get(name, np.zeros(len(values)))) for name, values in CLASSES.items()]
    measures = [np.arcsinh(event.measures[name] / (4 * scatter)) for name, scatter in MEASURES.items()]
    return np.nan_to_num(np.concatenate([*classes, measures, np.arcsinh(event.samples / 1.5)]))


@dataclass(frozen=True, eq=False, repr=False)
class Classifier:
    labels: tuple[str, ...]
    weights: FloatArray  # (cues + 1, labels), the bias last


@dataclass(frozen=True, eq=False, repr=False)
class ToneModel:
    """A kind of event that the user's labels lack gets no tone. With only one level of phrasing, it serves both."""

    classifiers: dict[str, Classifier]

    def chances(self, event: ToneEvent) -> Chances:
        other_level = {MINOR: MAJOR, MAJOR: MINOR}.get(event.kind, "")
        classifier = self.classifiers.get(event.kind) or self.classifiers.get(other_level)
        if classifier is None:
            return {"": 1.0}
        scores = np.append(tone_cues(event), 1.0) @ classifier.weights
        return dict(zip(classifier.labels, softmax(scores).tolist(), strict=True))

    def to_json(self) -> dict[str, Any]:
        classifiers = {
            kind: {"labels": own.labels, "weights": own.weights.round(4).tolist()}
            for kind, own in self.classifiers.items()
        }
        return {"method": "logistic", "classifiers": classifiers}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "ToneModel":
        if data["method"] != "logistic" or set(data["classifiers"]) - set(KINDS):
            raise ValueError("it has another method")
        classifiers = {}
        for kind, own in data["classifiers"].items():
            labels = tuple(map(str, own["labels"]))
            classifiers[kind] = Classifier(labels, checked(own["weights"], len(TONE_CUES) + 1, len(labels)))
        return cls(classifiers)


# § From the probabilities of labels to the one that is written, and the labeller that the options ask for.


UNSURE_ACCENT = "*"
Labeller = RuleTable | ToneModel


class Choice(NamedTuple):
    """`best` is the likeliest label, and `confidence` its probability, downstep aside. No tone is an empty label."""

    label: str
    best: str
    confidence: float


def without_downstep(label: str) -> str:
    """In H+!H* the mark is part of the accent's name."""
    return label if "H+!H" in label else label.replace("!", "")


def choose(event: ToneEvent, chances: Chances, sure_from: float) -> Choice:
    """First the type of tone, and then whether it is downstepped."""
    types: Chances = defaultdict(float)
    for label, chance in chances.items():
        types[without_downstep(label)] += chance
    likeliest = max(types, key=types.__getitem__)
    best = max((label for label in chances if without_downstep(label) == likeliest), key=chances.__getitem__)
    confidence = round(types[likeliest], 2) if event.has_voice else 0.0
    is_unsure = event.kind == ACCENT and not (best and event.has_voice and confidence >= sure_from)
    return Choice(UNSURE_ACCENT if is_unsure else best, best, confidence)


def labeller_file(options: Any) -> Path:
    return options.tones_model or options.tones_rules or SHIPPED_RULES / f"{_dialect(options)}.tsv"


def load_labeller(options: Any, encoding: str | None) -> tuple[Labeller, str]:
    """With the name of its method. `options` are those of the automatic tones, and `tones_dialect`."""
    if options.tones_model:
        return read_model(options.tones_model, "tones", ToneModel.from_json), "trained"
    if options.tones_rules:
        return read_rules(options.tones_rules, encoding), f"rules of {options.tones_rules.name}"
    return dialect_rules(_dialect(options)), f"rules of {_dialect(options)}"


def _dialect(options: Any) -> str:
    dialect = RULE_DIALECTS[0] if options.tones_dialect == "auto" else options.tones_dialect
    if dialect not in RULE_DIALECTS:
        raise OptionError(
            f"There are no rules that label tones in {dialect}, only in {', '.join(RULE_DIALECTS)}. Learn it from your "
            'own labels with "train tones" and give --tones-model, or write a table for --tones-rules.'
        )
    return str(dialect)
