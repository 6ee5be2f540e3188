"""Boosted trees for a yes-or-no question: trained by scikit-learn, stored as lists, run by NumPy."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import FloatArray, IntArray, checked, checked_indices
from ..speech.junctures import Cues

_BLOCK = 2000


@dataclass(frozen=True)
class Trees:
    """The nodes of all trees in one list, each child after its parent. A leaf has cue -1 and its score as `value`.

    Elsewhere a cue at or below `value` goes left; a missing cue goes left if `missing_left`.
    """

    cues: tuple[str, ...]
    baseline: float
    roots: IntArray
    cue: IntArray
    value: FloatArray
    left: IntArray
    right: IntArray
    missing_left: IntArray

    def probability(self, cues: Cues) -> FloatArray:
        """The probability of yes for each example. `cues` has one value per example under each cue's name."""
        matrix = np.column_stack([cues[name] for name in self.cues])
        scores = np.concatenate([self._score(matrix[at : at + _BLOCK]) for at in range(0, len(matrix), _BLOCK)])
        return 0.5 + 0.5 * np.tanh(scores / 2)  # the logistic function, in a form that cannot overflow

    def _score(self, matrix: FloatArray) -> FloatArray:
        """The log odds for each row of `matrix` (examples, cues). All trees are descended at once, level by level."""
        nodes = np.tile(self.roots, (len(matrix), 1))
        rows = np.arange(len(matrix))[:, None]
        while (inner := self.cue[nodes] >= 0).any():
            x = matrix[rows, self.cue[nodes]]
            left = np.where(np.isnan(x), self.missing_left[nodes] == 1, x <= self.value[nodes])
            nodes = np.where(inner, np.where(left, self.left[nodes], self.right[nodes]), nodes)
        return self.baseline + self.value[nodes].sum(axis=1)

    def to_json(self) -> dict[str, Any]:
        """The trees as lists, for a model file."""
        arrays = {
            name: getattr(self, name).tolist() for name in ("roots", "cue", "value", "left", "right", "missing_left")
        }
        return {"cues": self.cues, "baseline": self.baseline, **arrays}

    @classmethod
    def from_json(cls, data: dict[str, Any], known_cues: Collection[str]) -> "Trees":
        """The trees that `to_json` stored. Raises ValueError if they are damaged, or use a cue that is not known."""
        value, roots = checked(data["value"], None), checked_indices(data["roots"])
        cue, left, right, missing = (
            checked_indices(data[k], len(value)) for k in ("cue", "left", "right", "missing_left")
        )
        inner, children = np.flatnonzero(cue >= 0), np.stack([left, right])
        if not data["cues"] or not set(data["cues"]) <= set(known_cues):
            raise ValueError(f"unknown cues: {sorted(set(data['cues']) - set(known_cues))}")
        indices = np.concatenate([roots, children.ravel()])
        if (children[:, inner] <= inner).any() or ((indices < 0) | (indices >= len(value))).any():
            raise ValueError("a node points outside its tree")
        if ((cue < -1) | (cue >= len(data["cues"]))).any():
            raise ValueError("a node names a cue that is not listed")
        return cls(tuple(data["cues"]), float(checked(data["baseline"])), roots, cue, value, left, right, missing)
