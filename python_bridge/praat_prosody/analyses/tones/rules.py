"""Labelling by a table of rules. The first row that fits an event gives its label.

What was heard is uncertain, so each row fits with a probability, and those of a label add up to its confidence.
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
Chances = dict[str, float]


class Threshold(NamedTuple):
    measure: str
    sign: int  # 1 for more than the value, -1 for less
    value: float

    def chance(self, event: ToneEvent) -> float:
        margin = self.sign * (event.measures[self.measure] - self.value) / MEASURES[self.measure]
        return 0.0 if np.isnan(margin) else float(0.5 + 0.5 * np.tanh(margin / 2))


class Rule(NamedTuple):
    kind: str
    label: str
    classes: dict[str, tuple[str, ...]]
    thresholds: tuple[Threshold, ...]


@dataclass(frozen=True, eq=False, repr=False)
class RuleTable:
    rules: tuple[Rule, ...]

    def chances(self, event: ToneEvent) -> Chances:
        rules = [rule for rule in self.rules if rule.kind == event.kind]
        fits = [float(np.prod([threshold.chance(event) for threshold in rule.thresholds])) for rule in rules]
        alternatives = [list(zip(CLASSES[name], own.tolist(), strict=True)) for name, own in event.chances.items()]
        chances: Chances = defaultdict(float)
        for combination in itertools.product(*alternatives):
            heard = {name: value for name, (value, _) in zip(event.chances, combination, strict=True)}
            left = float(np.prod([probability for _, probability in combination]))
            for rule, fit in zip(rules, fits, strict=True):
                if all(heard.get(name) in allowed for name, allowed in rule.classes.items()):
                    chances[rule.label] += left * fit
                    left *= 1 - fit
            chances[""] += left
        return chances


def read_rules(path: Path, encoding: str | None = None) -> RuleTable:
    rules = tuple(map(_rule, read_rows(path, ("kind", "label", "when"), encoding)))
    if not any(rule.kind == ACCENT for rule in rules):
        raise FormatError(f"{path} has no row of the kind {ACCENT}. Start from a copy of {SHIPPED_RULES / 'tobi.tsv'}.")
    return RuleTable(rules)


@functools.cache
def dialect_rules(dialect: str) -> RuleTable:
    return read_rules(SHIPPED_RULES / f"{dialect}.tsv")


def _rule(row: Row) -> Rule:
    kind, classes, thresholds = row.choice("kind", KINDS), {}, []
    if (kind == ACCENT) != ("*" in row["label"]):
        raise row.refuse("label", "a label with a star for an accent, and without one for an edge")
    for condition in filter(None, re.split(r"\s+and\s+", row["when"].lower().replace("−", "-"))):
        name, _, listed = condition.partition(" is ")
        values = tuple(value.strip() for value in listed.split(" or "))
        comparison = re.fullmatch(r"(\w+)\s*([<>])\s*([-+]?[0-9]*[.,]?[0-9]+)", condition)
        if set(values) <= set(CLASSES.get(name.strip(), ())):
            classes[name.strip()] = values
        elif comparison and comparison[1] in MEASURES:
            sign, value = 1 if comparison[2] == ">" else -1, float(comparison[3].replace(",", "."))
            thresholds.append(Threshold(comparison[1], sign, value))
        else:
            known = "; ".join(f"{name} is {' or '.join(values)}" for name, values in CLASSES.items())
            raise row.refuse(
                "when", f'conditions with "and" between them: {known}; or {", ".join(MEASURES)} with < or >'
            )
    return Rule(kind, row["label"], classes, tuple(thresholds))
