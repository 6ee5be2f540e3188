"""Finding roughly where each word lies, in a recording of any length."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from .... import progress
from ....arrays import IntArray, runs
from ..acoustics.frame_scores import FrameScores, without_middles
from .viterbi import LEAP_COST, Freedom, PathStep, Word, best_path

# § Finding roughly where each word lies, in a recording of any length and in a time that grows only with that length.
# § A window of speech is searched for the next words, and the path is kept up to the last run of words that clearly fits.
# § Where there is no such run, the speech or the text has something that the other lacks. The search then looks further on
# § in both, and afterwards fits in what lies between the two places at which they agree.


WINDOW_FRAMES = 1600
# A window is given the words that the fastest speech would need, at this many frames for each state.
_FASTEST_PACE = 1.3
# Usual speech has this many. Words and speech can belong together if its pace is within these multiples of that.
USUAL_PACE, _PLAUSIBLE_PACE = 2.6, (0.4, 3.0)
# The end of a window's path depends on what comes next, so it is not kept.
_UNSETTLED_FRAMES = 120
# A run of words clearly fits from this gain on; to leap to it over much text, it takes the second.
# One long word may recur by chance, so no word counts for more than the third.
SURE_GAIN, GAIN_FOR_A_LEAP, _MOST_GAIN_OF_A_WORD = 170.0, 260.0, 45.0
# Unknown speech is given this share of the lead that the last so many words have had over it. The better a speaker's
# words fit, the less is a chance likeness believed.
_STRICTNESS, _RECENT_WORDS = 0.35, 200
# The text further on is searched block by block, with this much speech. A recording has an allowance of blocks for each
# window, and after that only the nearest blocks are searched.
_PROBE_FRAMES, _BLOCKS_PER_WINDOW, _NEAREST_BLOCKS = 700, 4, 2
# The most frames times states that are searched at once.
_LARGEST_TRELLIS = 16_000_000


class SearchPosition(NamedTuple):
    """A frame, and the word that is next to be said."""

    frame: int
    word: int


class Search:
    """Its steps count the `frames` and the `words` from 0."""

    def __init__(self, evidence: FrameScores, frames: IntArray, words: Sequence[Word], ends_with_remark: bool) -> None:
        self._evidence, self._frames, self._words = evidence, frames, words
        self._has_remark = [*(word.token.follows_remark for word in words), ends_with_remark]
        self._least_frames = np.cumsum([0, *(word.least_frames for word in words)])
        self._states = np.cumsum([0, *(word.state_count for word in words)])
        self._end = SearchPosition(len(frames), len(words))
        self._information = np.append(0, np.cumsum(evidence.information[frames], dtype=float))
        self._leads: deque[tuple[float, float]] = deque(maxlen=_RECENT_WORDS)
        self._strictness = 0.0
        self._blocks_left = _BLOCKS_PER_WINDOW * (len(frames) // WINDOW_FRAMES + 5)

    def steps(self) -> list[PathStep]:
        settled, steps = SearchPosition(0, 0), list[PathStep]()
        while not self._is_near_the_end(settled):
            progress.reach(settled.frame / self._end.frame)
            path = self._window(settled, free_start=False)
            if not path:
                path = self._next_agreement(settled)
                if not path:
                    break
                path = [*self._between(settled, SearchPosition(path[0].first, path[0].word)), *path]
            steps += path
            settled = SearchPosition(path[-1].stop, path[-1].word + 1)
        return self._with_replaced_words([*steps, *self._between(settled, self._end)])

    def _is_near_the_end(self, place: SearchPosition) -> bool:
        if place.word == self._end.word:
            return True
        return self._end.frame - place.frame <= 1.3 * WINDOW_FRAMES and self._pieces(place, self._end) == 1

    def _path(self, start: SearchPosition, stop: SearchPosition, freedom: Freedom) -> list[PathStep]:
        frames, words = self._frames[start.frame : stop.frame], self._words[start.word : stop.word]
        freedom = freedom._replace(strictness=self._strictness)
        path = best_path(self._evidence, frames, words, freedom, self._has_remark[stop.word])
        return [
            step._replace(word=step.word + start.word, first=step.first + start.frame, stop=step.stop + start.frame)
            for step in path
        ]

    def _words_for(self, word: int, frames: int) -> int:
        """The word after the last that could be said in so many frames."""
        reach = np.searchsorted(self._least_frames, self._least_frames[word] + frames / _FASTEST_PACE)
        return min(int(reach) + 1, self._end.word)

    def _window(self, start: SearchPosition, free_start: bool) -> list[PathStep]:
        """The path through a window, up to the end of its last sure run."""
        stop = SearchPosition(
            min(start.frame + WINDOW_FRAMES, self._end.frame), self._words_for(start.word, WINDOW_FRAMES)
        )
        path = self._path(start, stop, Freedom(free_start, free_end=True))
        limit = stop.frame - (_UNSETTLED_FRAMES if stop.frame < self._end.frame else 1)
        least_gain = GAIN_FOR_A_LEAP if free_start else SURE_GAIN
        sure = sure_runs([step for step in path if step.stop <= limit], least_gain)
        if not sure:
            return []
        self._learn_from([step for run in sure for step in run])
        # With a free start, the first words may have been found by chance.
        first = sure[0][min(1, len(sure[0]) - 1)] if free_start else path[0]
        return path[path.index(first) : path.index(sure[-1][-1]) + 1]

    def _learn_from(self, steps: Sequence[PathStep]) -> None:
        for step in steps:
            information = self._information[step.stop] - self._information[step.first]
            self._leads.append((step.gain + self._strictness * information, information))
        gain, information = np.sum(self._leads, axis=0)
        self._strictness = _STRICTNESS * float(np.clip(gain / (information + 1), 0, 0.7))

    def _next_agreement(self, settled: SearchPosition) -> list[PathStep]:
        """A path from the next place at which speech and text agree again; none if they never do.

        People repeat themselves, so speech that fits text further on proves nothing yet. The next words are first
        looked for in as much further speech as the text in between would take.
        """
        leap, deadline = list[PathStep](), self._end.frame
        for frame in range(settled.frame, self._end.frame, WINDOW_FRAMES * 3 // 4):
            if frame > deadline:
                break
            here = SearchPosition(frame, settled.word)
            path = self._window(here, free_start=True) if frame > settled.frame else []
            if path:
                return path
            if not leap and (leap := self._further_on(here)):
                passed_over = self._least_frames[leap[0].word] - self._least_frames[settled.word]
                deadline = frame + int(USUAL_PACE * passed_over)
        return leap

    def _further_on(self, start: SearchPosition) -> list[PathStep]:
        """The first run of later words that clearly fits the speech from here on."""
        word, last_frame = start.word, min(start.frame + _PROBE_FRAMES, self._end.frame)
        for block in count():
            if word == self._end.word or (block >= _NEAREST_BLOCKS and self._blocks_left <= 0):
                break
            self._blocks_left -= 1
            stop = SearchPosition(last_frame, self._words_for(word, 3 * WINDOW_FRAMES))
            path = self._path(SearchPosition(start.frame, word), stop, Freedom(free_start=True, free_end=True))
            if sure := sure_runs(path, GAIN_FOR_A_LEAP):
                return sure[0][min(1, len(sure[0]) - 1) :]
            word = stop.word
        return []

    def _between(self, start: SearchPosition, stop: SearchPosition, *, is_forced: bool = False) -> list[PathStep]:
        """The path from one place to another. What is too large is cut into pieces, as if the pace were even."""
        cuts = self._pieces(start, stop) + 1
        frames = np.linspace(start.frame, stop.frame, cuts).astype(int)
        lengths = np.linspace(self._least_frames[start.word], self._least_frames[stop.word], cuts)
        places = map(SearchPosition, frames.tolist(), np.searchsorted(self._least_frames, lengths).tolist())
        return [step for a, b in pairwise(places) for step in self._path(a, b, Freedom(is_forced=is_forced))]

    def _pieces(self, start: SearchPosition, stop: SearchPosition) -> int:
        size = (stop.frame - start.frame) * int(self._states[stop.word] - self._states[start.word])
        return int((size / _LARGEST_TRELLIS) ** 0.5) + 1

    def _with_replaced_words(self, steps: list[PathStep]) -> list[PathStep]:
        """Words that were left out where there is about enough unknown speech for them are put there after all.

        They may be misheard or drowned rather than unspoken. Their confidence will show that they do not fit.
        """
        edges = (
            [PathStep(-1, 0, 0, 0, 0, False)],
            [PathStep(self._end.word, 0, self._end.frame, self._end.frame, 0, False)],
        )
        result, numbers = list[PathStep](), [step.word for step in steps]
        for before, after in pairwise([edges[0], *sure_runs(steps, SURE_GAIN / 2, trim=False), edges[1]]):
            start, stop = (
                SearchPosition(before[-1].stop, before[-1].word + 1),
                SearchPosition(after[0].first, after[0].word),
            )
            inside = steps[np.searchsorted(numbers, start.word) : np.searchsorted(numbers, stop.word)]
            forced = self._between(start, stop, is_forced=True) if self._is_replaced(start, stop, inside) else []
            result += [*(forced if len(forced) > len(inside) else inside), *after]
        return result[:-1]

    def _is_replaced(self, start: SearchPosition, stop: SearchPosition, steps: Sequence[PathStep]) -> bool:
        missing = set(range(start.word, stop.word)) - {step.word for step in steps}
        needed = sum(self._words[word].least_frames for word in missing if not self._words[word].token.aside)
        speech = self._evidence.speech[self._frames[start.frame : stop.frame]].copy()
        for step in steps:
            speech[step.first - start.frame : step.stop - start.frame] = 0
        return needed > 0 and _PLAUSIBLE_PACE[0] <= speech.sum() / (needed * USUAL_PACE) <= _PLAUSIBLE_PACE[1]


def _runs(path: Sequence[PathStep]) -> Iterator[list[PathStep]]:
    """The steps in groups with no word left out and no unknown speech inside."""
    starts = [i for i, step in enumerate(path) if i == 0 or step.follows_unknown or step.word != path[i - 1].word + 1]
    return (list(path[first:stop]) for first, stop in pairwise([*starts, len(path)]))


def sure_runs(path: Sequence[PathStep], least_gain: float, *, trim: bool = True) -> list[list[PathStep]]:
    """To `trim` is to leave out the last word and any poor ones before it, since what follows may claim them."""
    sure = []
    for run in _runs(path):
        gains = np.cumsum([min(step.gain, _MOST_GAIN_OF_A_WORD) for step in run])
        if gains.max() >= least_gain and (len(run) > 2 or not trim):
            sure.append(run[: max(int(np.argmax(gains)), 1)] if trim else run)
    return sure


# § Looking for the words in the loud speech first, and in faint speech only for those that are not found there.
# § Faint speech is mostly an echo or someone in the background, in which any short word occurs by chance. But it may be a
# § soft speaker's.


# A word with less gain than this was squeezed in.
_SQUEEZED = -20.0
# Faint words are heard with this many frames around them.
_MARGIN = 30


def locate(
    evidence: FrameScores, frames: IntArray, words: Sequence[Word], ends_with_remark: bool
) -> tuple[IntArray, list[PathStep]]:
    """The frames that matter, and the steps, which count those frames."""
    is_heard = without_middles(evidence.faintness[frames] > 0.5)
    loud = np.flatnonzero(is_heard)
    steps = [
        step._replace(first=int(loud[step.first]), stop=int(loud[step.stop - 1]) + 1)
        for step in Search(evidence, frames[loud], words, ends_with_remark).steps()
    ]
    edges = [PathStep(-1, 0, 0, 0, 0, False)], [PathStep(len(words), 0, len(frames), len(frames), 0, False)]
    located, numbers = list[PathStep](), [step.word for step in steps]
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


def _without_poor_ends(run: list[PathStep]) -> list[list[PathStep]]:
    """The parts of a run that no squeezed word lies in or beside."""
    is_poor = np.convolve([step.gain < _SQUEEZED for step in run], [1, 1, 1])[1:-1] > 0
    return [run[first:stop] for first, stop in runs(~is_poor)]


def _worth(steps: Sequence[PathStep], words: Sequence[Word]) -> float:
    """Words that are found count for something even if they gain nothing, as faint ones hardly do."""
    return sum(step.gain + words[step.word].least_frames for step in steps)
