"""Learning phrase boundaries."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import BoolArray
from ...formats.tiers import Mark
from ...learning.boosting import fit_trees, select, stack_cues
from ...learning.trees import Trees
from ...speech.junctures import WORD_CUES, Junctures
from ..boundaries.cues import SIGNAL_CUES, BoundaryModel

# A boundary further than this from every juncture cannot be learned from.
REACH = 0.2
# Boundaries are rare, so F1 is best when they count this much more than other junctures.
BOUNDARY_WEIGHT = 2.0


@dataclass(frozen=True)
class BoundaryExample:
    """One recording's junctures, as the signal alone shows them and between its words, and its true boundaries."""

    syllables: Junctures
    words: Junctures | None
    boundaries: tuple[Mark, ...]


def mark_junctures(junctures: Junctures, boundaries: Sequence[Mark]) -> BoolArray:
    """True at the juncture nearest to each boundary."""
    truth = np.zeros(len(junctures.times), bool)
    for boundary in boundaries:
        away = junctures.distances(boundary.start, boundary.end)
        truth[np.argmin(away)] |= away.min() <= REACH
    return truth


def fit_boundaries(examples: Sequence[BoundaryExample]) -> BoundaryModel:
    by_signal = [(e.syllables.cues, mark_junctures(e.syllables, e.boundaries)) for e in examples]
    by_words = [
        (select(e.words.cues, slice(-1)), mark_junctures(e.words, e.boundaries)[:-1]) for e in examples if e.words
    ]

    def fit(parts: list, names: Sequence[str]) -> Trees:
        truth = np.concatenate([marks for _, marks in parts])
        cues = stack_cues([cues for cues, _ in parts], names)
        return fit_trees(cues, truth, np.where(truth, BOUNDARY_WEIGHT, 1.0), max_features=0.3)

    return BoundaryModel(
        fit(by_signal, SIGNAL_CUES), fit(by_words, WORD_CUES) if len(by_words) > len(examples) / 2 else None
    )
