"""From the probability of each command time to the commands on which most of that probability agrees.

The one best hypothesis often wins by a hair, and then a change that nobody can hear gives another. Sums over all
hypotheses change far less. A command time's support is the probability that there is such a time near it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....arrays import FloatArray, IntArray, Seconds
from ....formats.audio.signal import FRAME_STEP
from ..model import CommandSet

# How near is near, in seconds: for a T0, and for a T1 or T2.
IMPULSE_REACH, EDGE_REACH = 0.15, 0.08
# A command time is taken from this support on.
ENOUGH_SUPPORT = 0.45
# An accent command also gains this much for each second in which one is surely on, and loses it where none is.
GAIN_PER_SECOND = 1.5
CLOSEST_IMPULSES: Seconds = 0.3
# A phrase command up to this long after the first voice is the first phrase's. Without one, it leads by the second.
LATEST_FIRST_IMPULSE, USUAL_FIRST_LEAD = 0.1, 0.25
# A T1 may lie this far before the T2 that precedes it. Refinement then joins them.
_OVERLAP: Seconds = 0.04
_LEAST_SUPPORT = 0.1
_LAGS = FRAME_STEP * np.arange(-30, 31)


@dataclass(frozen=True, eq=False, repr=False)
class CommandPosteriors:
    """The posterior probability of a T0 (`impulses`), a T1 (`onsets`) and a T2 (`offsets`) at each of `times`."""

    times: FloatArray
    impulses: FloatArray
    onsets: FloatArray
    offsets: FloatArray


class Against(NamedTuple):
    """Asks for another reading: the times of the `present` commands lose `shift` in support, and all others gain it."""

    present: CommandSet
    shift: float


_NO_RIVAL = Against(CommandSet(1.0), 0.0)


class Candidates(NamedTuple):
    """The places where the probability of one kind of command time peaks."""

    frames: IntArray  # their indices in the posteriors
    times: FloatArray  # the posterior mean around each
    support: FloatArray


def candidates(times: FloatArray, probabilities: FloatArray, reach: Seconds) -> Candidates:
    """The peaks of `probabilities`, each with what lies within `reach` of it."""

    def summed(values: FloatArray, window: FloatArray) -> FloatArray:
        return np.convolve(values, window)[len(window) // 2 :][: len(values)]

    # The soft edges keep a time that crosses them from making a jump.
    within_reach = 1 / (1 + (_LAGS / reach) ** 6)
    support = summed(probabilities, within_reach)
    density = summed(probabilities, np.exp(-2 * (_LAGS / reach) ** 2))
    is_peak = (density[1:-1] > density[:-2]) & (density[1:-1] >= density[2:])
    index = 1 + np.flatnonzero(is_peak & (support[1:-1] > _LEAST_SUPPORT))
    lags = summed(probabilities, -_LAGS * within_reach)[index] / support[index]
    return Candidates(index, times[index] + lags, np.minimum(support[index], 1.0))


def agreed_impulses(posteriors: CommandPosteriors, first_voice: Seconds, against: Against | None) -> list[Seconds]:
    """The T0 of each phrase command. The speech always starts with one, however small."""
    is_first = posteriors.times < first_voice + LATEST_FIRST_IMPULSE
    weights = posteriors.impulses[is_first]
    usual = first_voice - USUAL_FIRST_LEAD
    first = usual + float(weights @ (posteriors.times[is_first] - usual)) / (weights.sum() + 0.01)

    found = candidates(posteriors.times, posteriors.impulses * ~is_first, IMPULSE_REACH)
    present, shift = against or _NO_RIVAL
    gains = _gains(found, [phrase.onset for phrase in present.phrases], IMPULSE_REACH, shift)
    impulses = [(first, np.inf)]
    for time, gain in zip(found.times[gains > 0].tolist(), gains[gains > 0].tolist(), strict=True):
        if time - impulses[-1][0] > CLOSEST_IMPULSES:
            impulses.append((time, gain))
        elif gain > impulses[-1][1]:
            impulses[-1] = (time, gain)
    return [time for time, _ in impulses]


class _Edges(NamedTuple):
    """Accent command edges that alternate, as the last one and the path before it."""

    gain: float
    time: Seconds
    before: "_Edges | None"


def agreed_accents(posteriors: CommandPosteriors, against: Against | None) -> list[tuple[Seconds, Seconds]]:
    """The T1 and T2 of each accent command: the alternating onsets and offsets that gain most in sum."""
    present, shift = against or _NO_RIVAL
    is_on = np.cumsum(posteriors.onsets - posteriors.offsets)
    # What an accent command that had been on from the start would have gained by each time.
    so_far = GAIN_PER_SECOND * FRAME_STEP * np.cumsum(2 * is_on - 1)
    onsets, offsets = (candidates(posteriors.times, p, EDGE_REACH) for p in (posteriors.onsets, posteriors.offsets))
    onset_gains = _gains(onsets, [a.onset for a in present.accents], EDGE_REACH, shift) - so_far[onsets.frames]
    offset_gains = _gains(offsets, [a.offset for a in present.accents], EDGE_REACH, shift) + so_far[offsets.frames]
    edges = [(time + _OVERLAP, True, time, gain) for time, gain in zip(onsets.times, onset_gains, strict=True)]
    edges += [(time, False, time, gain) for time, gain in zip(offsets.times, offset_gains, strict=True)]

    # The best path so far that leaves the command off, and that leaves it on.
    best = {False: _Edges(0.0, 0.0, None), True: _Edges(-np.inf, 0.0, None)}
    for _, switches_on, time, gain in sorted(edges):
        before = best[not switches_on]
        if before.gain + gain > best[switches_on].gain:
            best[switches_on] = _Edges(before.gain + gain, float(time), before)
    path, times = best[False], []
    while path.before is not None:
        times.append(path.time)
        path = path.before
    return list(zip(times[::-2], times[-2::-2], strict=True))


def _gains(found: Candidates, present: list[Seconds], reach: Seconds, shift: float) -> FloatArray:
    """How far each candidate's support exceeds what is needed, after the `shift` away from the `present` times."""
    ordered = np.sort(present)
    is_present = np.searchsorted(ordered, found.times + reach) > np.searchsorted(ordered, found.times - reach)
    return found.support - ENOUGH_SUPPORT + np.where(is_present, -shift, shift)
