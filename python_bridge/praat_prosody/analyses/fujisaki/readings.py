"""Comparing two readings of one contour: two sets of commands that each describe it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from ...arrays import FloatArray, Seconds
from .model import Command, CommandSet, PhraseCommand

# Two commands are the same if their T0 lie this many seconds apart at most, or their T1 and T2 on average.
PHRASE_REACH, ACCENT_REACH = 0.15, 0.1
# A command that comes out the same twice must also keep its Ap or Aa within this.
SAME_SIZE = 0.1


def size_differences(found: Sequence[Command], others: Sequence[Command]) -> FloatArray:
    """The size of each found command less that of the same one among the `others`; NaN where they have none.

    All are of one kind, and in order of time. One of the others serves only the found command nearest to it.
    """
    differences = np.full(len(found), np.nan)
    onsets = [command.onset for command in found]
    for other in others:
        reach = PHRASE_REACH if isinstance(other, PhraseCommand) else ACCENT_REACH
        near = range(bisect_left(onsets, other.onset - 2 * reach), bisect_right(onsets, other.onset + 2 * reach))
        distance, index = min(((_distance(found[i], other), i) for i in near), default=(np.inf, 0))
        if distance <= reach:
            differences[index] = size_of(found[index]) - size_of(other)
    return differences


def unmatched(commands: CommandSet, others: CommandSet) -> list[Command]:
    """Those of the `commands` that the `others` lack, whatever their size."""
    lacking: list[Command] = []
    for of_kind, other in ((commands.phrases, others.phrases), (commands.accents, others.accents)):
        lacking += [of_kind[index] for index in np.flatnonzero(np.isnan(size_differences(of_kind, other)))]
    return lacking


def disputed(commands: CommandSet, others: CommandSet) -> set[Command]:
    """The `commands` that the `others` lack, and the nearest of its kind to each command that only the others have."""
    beside_extras = [nearest_to(extra, commands) for extra in unmatched(others, commands)]
    return {*unmatched(commands, others), *filter(None, beside_extras)}


def nearest_to(command: Command, commands: CommandSet) -> Command | None:
    """The nearest of the `commands` that is of the same kind; None if they have none."""
    of_kind: Sequence[Command] = commands.phrases if isinstance(command, PhraseCommand) else commands.accents
    index = bisect_left(of_kind, command.onset, key=lambda other: other.onset)
    return min(of_kind[max(index - 1, 0) : index + 1], key=lambda other: _distance(other, command), default=None)


def size_of(command: Command) -> float:
    """Ap or Aa."""
    return command.magnitude if isinstance(command, PhraseCommand) else command.amplitude


def _distance(first: Command, second: Command) -> Seconds:
    if isinstance(first, PhraseCommand) or isinstance(second, PhraseCommand):
        return abs(first.onset - second.onset)
    return (abs(first.onset - second.onset) + abs(first.offset - second.offset)) / 2
