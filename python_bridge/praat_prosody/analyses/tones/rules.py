"""Labelling by a table of rules. The first row that fits an event gives its label.

An event's classes and measures are uncertain, so each row fits with a probability. Those of a label's rows add up to
its confidence.
"""

import functools
import itertools
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import FormatError
from ...formats.tables import Row, read_rows
from .events import ACCENT, CLASSES, KINDS, MEASURES, ToneEvent

SHIPPED_RULES = Path(__file__).parent / "data"
RULE_DIALECTS = ("tobi", "gtobi", "todi")
# The probability of each label. The empty label is no tone.
LabelProbabilities = dict[str, float]


class Threshold(NamedTuple):
    """A rule's condition on one of the `MEASURES`, such as `step < -3`."""

    measure: str
    sign: int  # 1 for more than the value, -1 for less
    value: float

    def probability(self, event: ToneEvent) -> float:
        """The probability that the event meets it, given how far the measure may be off; 0 if that is NaN."""
        margin = self.sign * (event.measures[self.measure] - self.value) / MEASURES[self.measure]
        return 0.0 if np.isnan(margin) else float(0.5 + 0.5 * np.tanh(margin / 2))


class Rule(NamedTuple):
    """A row of the table. `classes` has the values that it allows for each of the `CLASSES` that it names."""

    kind: str
    label: str
    classes: dict[str, tuple[str, ...]]
    thresholds: tuple[Threshold, ...]


@dataclass(frozen=True, eq=False, repr=False)
class RuleTable:
    """A labeller that follows rules, in their order."""

    rules: tuple[Rule, ...]

    def label_probabilities(self, event: ToneEvent) -> LabelProbabilities:
        """The probability of each label at this event.

        The rules are applied to every combination of shape, ending and place. Each rule that allows the combination
        takes its share of the probability that the rules before it have left. What remains goes to no tone.
        """
        rules = [rule for rule in self.rules if rule.kind == event.kind]
        fits = [float(np.prod([threshold.probability(event) for threshold in rule.thresholds])) for rule in rules]
        alternatives = [
            list(zip(CLASSES[name], probabilities.tolist(), strict=True))
            for name, probabilities in event.class_probabilities.items()
        ]
        of_label: LabelProbabilities = defaultdict(float)
        for combination in itertools.product(*alternatives):
            classes = {name: value for name, (value, _) in zip(event.class_probabilities, combination, strict=True)}
            left = float(np.prod([probability for _, probability in combination]))
            for rule, fit in zip(rules, fits, strict=True):
                if all(classes.get(name) in allowed for name, allowed in rule.classes.items()):
                    of_label[rule.label] += left * fit
                    left *= 1 - fit
            of_label[""] += left
        return of_label


def read_rules(path: Path, encoding: str | None = None) -> RuleTable:
    """Read a table with the columns `kind`, `label` and `when`. docs/tones.md explains the conditions."""
    rules = tuple(map(_rule, read_rows(path, ("kind", "label", "when"), encoding)))
    if not any(rule.kind == ACCENT for rule in rules):
        raise FormatError(f"{path} has no row of the kind {ACCENT}. Start from a copy of {SHIPPED_RULES / 'tobi.tsv'}.")
    return RuleTable(rules)


@functools.cache
def dialect_rules(dialect: str) -> RuleTable:
    """The shipped rules of one of the `RULE_DIALECTS`."""
    return read_rules(SHIPPED_RULES / f"{dialect}.tsv")


def _rule(row: Row) -> Rule:
    """Parse a row, whose conditions are like `shape is peak or plateau and step < -3`."""
    kind = row.choice("kind", KINDS)
    classes, thresholds = {}, []
    if (kind == ACCENT) != ("*" in row["label"]):
        raise row.refuse("label", "a label with a star for an accent, and without one for an edge")
    for condition in filter(None, re.split(r"(?<!\s)\s+and\s+", row["when"].lower().replace("−", "-"))):
        name, _, listed = condition.partition(" is ")
        values = tuple(value.strip() for value in listed.split(" or "))
        comparison = re.fullmatch(r"(\w+)\s*([<>])\s*([-+]?(?:[0-9]*[.,])?[0-9]+)", condition)
        if set(values) <= set(CLASSES.get(name.strip(), ())):
            classes[name.strip()] = values
        elif comparison and comparison[1] in MEASURES:
            sign = 1 if comparison[2] == ">" else -1
            value = float(comparison[3].replace(",", "."))
            thresholds.append(Threshold(comparison[1], sign, value))
        else:
            known = "; ".join(f"{name} is {' or '.join(values)}" for name, values in CLASSES.items())
            raise row.refuse(
                "when", f'conditions with "and" between them: {known}; or {", ".join(MEASURES)} with < or >'
            )
    return Rule(kind, row["label"], classes, tuple(thresholds))
