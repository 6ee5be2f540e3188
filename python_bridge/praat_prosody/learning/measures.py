"""Detection rates, confusion matrices and word accuracy."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..formats.tables import Cell, Table
from ..formats.tiers import Mark

Figures = dict[str, float | int | None]


@dataclass(frozen=True)
class Detections:
    """Hirose et al.'s counts: C = `hits`, D = `true` - C, I = `found` - C."""

    hits: int = 0
    true: int = 0
    found: int = 0

    def __add__(self, other: "Detections") -> "Detections":
        return Detections(self.hits + other.hits, self.true + other.true, self.found + other.found)

    def figures(self, prefix: str = "") -> Figures:
        return {
            f"{prefix}recall": _ratio(self.hits, self.true),
            f"{prefix}precision": _ratio(self.hits, self.found),
            f"{prefix}f1": _ratio(2 * self.hits, self.true + self.found),
            f"{prefix}n": self.true,
        }


def _ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None


def match(
    reference: Sequence[Mark], found: Sequence[Mark], same: Callable[[Mark, Mark], bool], reach: float
) -> list[tuple[Mark, Mark]]:
    """The largest one-to-one pairing that keeps the order; of those, the nearest.

    Marks further apart than `reach` are never the same, which keeps long tiers quick.
    """
    starts, ends = [mark.start for mark in found], np.maximum.accumulate([mark.end for mark in found] or [0.0])
    # best[j] is the best chain that uses only found[:j], as (pairs, -distance, linked list of pairs).
    best: list[tuple[int, float, tuple | None]] = [(0, 0.0, None)]
    for mark in reference:
        first = int(np.searchsorted(ends, mark.start - reach - 1e-9))
        stop = int(np.searchsorted(starts, mark.end + reach + 1e-9, side="right"))
        best += [best[-1]] * (stop + 1 - len(best))
        before = best[first:stop]
        for j, (count, nearness, chain) in enumerate(before, first):
            ways = [best[j + 1], best[j]]
            if same(mark, found[j]):
                distance = abs(mark.start - found[j].start) + abs(mark.end - found[j].end)
                ways.append((count + 1, nearness - distance, ((mark, found[j]), chain)))
            best[j + 1] = max(ways, key=lambda way: way[:2])
        for j in range(max(stop, 1), len(best)):
            best[j] = max(best[j], best[j - 1], key=lambda way: way[:2])
    pairs, chain = [], best[-1][2]
    while chain is not None:
        pairs.append(chain[0])
        chain = chain[1]
    return pairs[::-1]


@dataclass(frozen=True)
class Confusion:
    """How often each reference label met each found label."""

    counts: Counter[tuple[str, str]]

    @classmethod
    def of(cls, pairs: Iterable[tuple[object, object]]) -> "Confusion":
        return cls(Counter((str(reference), str(found)) for reference, found in pairs))

    @property
    def labels(self) -> list[str]:
        return sorted({label for pair in self.counts for label in pair})

    def detections(self, labels: Sequence[str]) -> Detections:
        """How well these labels, taken as one class, are found."""
        hits = sum(n for (a, b), n in self.counts.items() if a in labels and b in labels)
        true, found = (sum(n for pair, n in self.counts.items() if pair[side] in labels) for side in (0, 1))
        return Detections(hits, true, found)

    def figures(self) -> Figures:
        """Accuracy, macro-F1 over the reference's labels, and Cohen's kappa."""
        total, classes = self.counts.total(), [self.detections([label]) for label in self.labels]
        hits, chance = sum(c.hits for c in classes), sum(c.true * c.found for c in classes)
        scores = [2 * c.hits / (c.true + c.found) for c in classes if c.true]
        return {
            "accuracy": _ratio(hits, total),
            "macro_f1": _ratio(sum(scores), len(scores)),
            "kappa": _ratio(hits * total - chance, total**2 - chance),
        }

    def table(self) -> Table:
        rows: list[list[Cell]] = [[a, *(self.counts[a, b] for b in self.labels)] for a in self.labels]
        return Table(("reference \\ found", *self.labels), rows)


def word_figures(sequences: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Figures:
    """Brindöpke et al.'s measures over pairs of (reference, found) label sequences, as shares of the reference."""
    count, substitutions, deletions, insertions = sum(
        (np.array([len(reference), *edit_counts(reference, found)]) for reference, found in sequences), np.zeros(4, int)
    ).tolist()
    return {
        "word_accuracy": _ratio(count - substitutions - deletions - insertions, count),
        "words_correct": _ratio(count - substitutions - deletions, count),
        "substitutions": _ratio(substitutions, count),
        "deletions": _ratio(deletions, count),
        "insertions": _ratio(insertions, count),
        "labels": count,
    }


def edit_counts(reference: Sequence[str], found: Sequence[str]) -> tuple[int, int, int]:
    """Substitutions, deletions and insertions in the alignment with the fewest errors, then the most labels correct."""
    unit, labels = len(reference) + len(found) + 1, np.array(list(found), object)
    inserting = unit * np.arange(len(found) + 1)
    row = inserting
    for label in reference:
        above, row = row, row + unit
        row[1:] = np.minimum(row[1:], above[:-1] + (unit + 1) * (labels != label))
        row = np.minimum.accumulate(row - inserting) + inserting
    errors, substitutions = divmod(int(row[-1]), unit)
    deletions = (errors - substitutions + len(reference) - len(found)) // 2
    return substitutions, deletions, errors - substitutions - deletions
