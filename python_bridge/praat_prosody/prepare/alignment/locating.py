"""Looking for the words in the loud speech first, and in faint speech only for those that are not found there.

Faint speech is mostly an echo or someone in the background, in which any short word occurs by chance. But it may be a
soft speaker's.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...arrays import IntArray, runs
from .evidence import Evidence, without_middles
from .search import SURE_GAIN, Search, sure_runs
from .viterbi import LEAP_COST, Step, Word

# A word with less gain than this was squeezed in.
_SQUEEZED = -20.0
# Faint words are heard with this many frames around them.
_MARGIN = 30


def locate(
    evidence: Evidence, frames: IntArray, words: Sequence[Word], ends_with_remark: bool
) -> tuple[IntArray, list[Step]]:
    """The frames that matter, and the steps, which count those frames."""
    is_heard = without_middles(evidence.faintness[frames] > 0.5)
    loud = np.flatnonzero(is_heard)
    steps = [
        step._replace(first=int(loud[step.first]), stop=int(loud[step.stop - 1]) + 1)
        for step in Search(evidence, frames[loud], words, ends_with_remark).steps()
    ]
    edges = [Step(-1, 0, 0, 0, 0, False)], [Step(len(words), 0, len(frames), len(frames), 0, False)]
    located, numbers = list[Step](), [step.word for step in steps]
    anchors = [part for run in sure_runs(steps, SURE_GAIN / 2, trim=False) for part in _without_poor_ends(run)]
    for before, after in pairwise([edges[0], *anchors, edges[1]]):
        first, stop, begin, end = before[-1].stop, after[0].first, before[-1].word + 1, after[0].word
        inside = steps[np.searchsorted(numbers, begin) : np.searchsorted(numbers, end)]
        is_troubled = len(inside) < end - begin or any(step.gain < _SQUEEZED for step in inside)
        if is_troubled and not is_heard[first:stop].all():
            has_remark = words[end].token.follows_remark if end < len(words) else ends_with_remark
            again = Search(evidence, frames[first:stop], words[begin:end], has_remark).steps()
            if _worth(again, words[begin:end]) > _worth(inside, words) + LEAP_COST:
                inside = [s._replace(word=s.word + begin, first=s.first + first, stop=s.stop + first) for s in again]
                for step in inside:
                    is_heard[max(step.first - _MARGIN, 0) : step.stop + _MARGIN] = True
        located += [*inside, *after]
    places = np.append(0, np.cumsum(is_heard)).tolist()
    return frames[is_heard], [step._replace(first=places[step.first], stop=places[step.stop]) for step in located[:-1]]


def _without_poor_ends(run: list[Step]) -> list[list[Step]]:
    """The parts of a run that no squeezed word lies in or beside."""
    is_poor = np.convolve([step.gain < _SQUEEZED for step in run], [1, 1, 1])[1:-1] > 0
    return [run[first:stop] for first, stop in runs(~is_poor)]


def _worth(steps: Sequence[Step], words: Sequence[Word]) -> float:
    """Words that are found count for something even if they gain nothing, as faint ones hardly do."""
    return sum(step.gain + words[step.word].least_frames for step in steps)
