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
    """How many events were found correctly (`hits`), are in the reference (`true`), and were `found` in all.

    In Hirose et al.'s terms, C = `hits`, D = `true` - C and I = `found` - C.
    """

    hits: int = 0
    true: int = 0
    found: int = 0

    def __add__(self, other: "Detections") -> "Detections":
        return Detections(self.hits + other.hits, self.true + other.true, self.found + other.found)

    def figures(self, prefix: str = "") -> Figures:
        """Recall, precision, F1 and the number of true events, named with `prefix`. An undefined ratio is None."""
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
    """The most (reference, found) pairs that are the `same`, one to one and in order; of such pairings, the closest.

    Marks more than `reach` seconds apart are never paired, which keeps long tiers quick.
    """
    starts = [mark.start for mark in found]
    ends = np.maximum.accumulate([mark.end for mark in found] or [0.0])
    # best[j] is the best pairing that uses only found[:j], as (number of pairs, -distance, linked list of pairs).
    best: list[tuple[int, float, tuple | None]] = [(0, 0.0, None)]
    for mark in reference:
        first = int(np.searchsorted(ends, mark.start - reach - 1e-9))
        stop = int(np.searchsorted(starts, mark.end + reach + 1e-9, side="right"))
        best += [best[-1]] * (stop + 1 - len(best))
        before = best[first:stop]
        for j, (count, nearness, linked) in enumerate(before, first):
            candidates = [best[j + 1], best[j]]
            if same(mark, found[j]):
                distance = abs(mark.start - found[j].start) + abs(mark.end - found[j].end)
                candidates.append((count + 1, nearness - distance, ((mark, found[j]), linked)))
            best[j + 1] = max(candidates, key=lambda candidate: candidate[:2])
        for j in range(max(stop, 1), len(best)):
            best[j] = max(best[j], best[j - 1], key=lambda candidate: candidate[:2])
    pairs, linked = [], best[-1][2]
    while linked is not None:
        pairs.append(linked[0])
        linked = linked[1]
    return pairs[::-1]


@dataclass(frozen=True)
class Confusion:
    """A confusion matrix: the count of each pair of (reference label, found label)."""

    counts: Counter[tuple[str, str]]

    @classmethod
    def of(cls, pairs: Iterable[tuple[object, object]]) -> "Confusion":
        """Count pairs of (reference, found) labels, each taken as text."""
        return cls(Counter((str(reference), str(found)) for reference, found in pairs))

    @property
    def labels(self) -> list[str]:
        """All labels of either side, sorted."""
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
        """The matrix, with a row for each reference label and a column for each found label."""
        rows: list[list[Cell]] = [[a, *(self.counts[a, b] for b in self.labels)] for a in self.labels]
        return Table(("reference \\ found", *self.labels), rows)


def word_figures(sequences: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Figures:
    """Brindöpke et al.'s measures over pairs of (reference, found) label sequences, as shares of the reference."""
    totals = np.zeros(4, int)
    for reference, found in sequences:
        totals += [len(reference), *edit_counts(reference, found)]
    count, substitutions, deletions, insertions = totals.tolist()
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
    # The edit distance, row by row. Each error costs `unit` and a substitution 1 more, so one number counts both.
    unit = len(reference) + len(found) + 1
    labels = np.array(list(found), object)
    inserting = unit * np.arange(len(found) + 1)
    row = inserting
    for label in reference:
        above, row = row, row + unit
        row[1:] = np.minimum(row[1:], above[:-1] + (unit + 1) * (labels != label))
        row = np.minimum.accumulate(row - inserting) + inserting
    errors, substitutions = divmod(int(row[-1]), unit)
    deletions = (errors - substitutions + len(reference) - len(found)) // 2
    return substitutions, deletions, errors - substitutions - deletions
