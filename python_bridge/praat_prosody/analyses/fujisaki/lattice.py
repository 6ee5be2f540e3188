"""How probable each event of the search is, counting all the hypotheses that were merged into the survivors."""

from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray

# Hypotheses that parted this many steps ago have met again or died, so older steps can be settled and forgotten.
_SETTLED_AFTER = 150


class Arcs(NamedTuple):
    """The ways from the hypotheses before a step to those after it. Several may lead to one child."""

    step: int
    families: IntArray  # of each hypothesis before the step
    parents: IntArray
    events: IntArray
    children: IntArray
    losses: FloatArray  # how much worse each way scores than its child


class Lattice:
    """`probabilities` is (steps, families, events). Each family's are as if it were the only one."""

    def __init__(self, steps: int, families: int, events: int) -> None:
        self.probabilities = np.zeros((steps, families, events), np.float32)
        self._arcs: list[Arcs] = []

    def add(self, arcs: Arcs) -> None:
        self._arcs.append(arcs)

    @property
    def is_full(self) -> bool:
        return len(self._arcs) > 10 * _SETTLED_AFTER

    def settle(self, scores: FloatArray, families: IntArray) -> None:
        """Pass the probabilities of the present hypotheses back to the events that led to them."""
        shape = self.probabilities.shape[1:]
        mass = np.exp(lowest_of_each(scores, families, shape[0])[families] - scores)
        mass /= np.bincount(families, mass)[families]
        for arcs in reversed(self._arcs):
            odds = np.exp(-arcs.losses)
            flow = odds * (mass / np.bincount(arcs.children, odds))[arcs.children]
            cells = arcs.families[arcs.parents] * shape[1] + arcs.events
            self.probabilities[arcs.step].flat = np.bincount(cells, flow, shape[0] * shape[1])
            mass = np.bincount(arcs.parents, flow, len(arcs.families))
        del self._arcs[:-_SETTLED_AFTER]


def lowest_of_each(values: FloatArray, groups: IntArray, count: int) -> FloatArray:
    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, groups, values)
    return lowest
