"""Finding roughly where each word lies, in a recording of any length and in a time that grows only with that length.

A window of speech is searched for the next words, and the path is kept up to the last run of words that clearly fits.
Where there is no such run, the speech or the text has something that the other lacks. The search then looks further on
in both, and afterwards fits in what lies between the two places at which they agree.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from .... import progress
from ....arrays import IntArray, runs
from ..acoustics.frame_scores import FrameScores, needed_frames
from .viterbi import SKIP_COST, PathOptions, PathStep, Word, best_path

WINDOW_FRAMES = 1600
# A window is given the words that the fastest speech would need, at this many frames for each state.
_FASTEST_PACE = 1.3
# Usual speech has this many. Words and speech can belong together if its pace is within these multiples of that.
USUAL_PACE, _PLAUSIBLE_PACE = 2.6, (0.4, 3.0)
# The end of a window's path depends on what comes next, so it is not kept.
_UNSETTLED_FRAMES = 120
# A run of words clearly fits from this gain on; to skip to it over much text, it takes the second.
# One long word may recur by chance, so no word counts for more than the third.
SURE_GAIN, GAIN_FOR_A_SKIP, _MOST_GAIN_OF_A_WORD = 170.0, 260.0, 45.0
# Unknown speech is given this share of the gain that the last so many words have had over it. So the better a
# speaker's words fit, the less likely is a chance likeness to be taken for a word.
_STRICTNESS, _RECENT_WORDS = 0.35, 200
# The text further on is searched block by block, with this much speech. A recording has an allowance of blocks for each
# window, and after that only the nearest blocks are searched.
_PROBE_FRAMES, _BLOCKS_PER_WINDOW, _NEAREST_BLOCKS = 700, 4, 2
# The most frames times states that are searched at once.
_LARGEST_TRELLIS = 16_000_000


# A word with less gain than this fits poorly: it was forced into frames that are not its own.
_POOR_GAIN = -20.0
# A faint word is kept with this many frames around it.
_MARGIN = 30


class _Position(NamedTuple):
    """A frame, and the word that is next to be said."""

    frame: int
    word: int


def locate(frame_scores: FrameScores, frames: IntArray, words: Sequence[Word]) -> tuple[IntArray, list[PathStep]]:
    """Find the words in `frames`. Returns the frames that matter, and a step for each word found, indexing those.

    The loud speech is searched first, and faint speech only for words that are not found there. Faint speech is
    mostly an echo or someone in the background, in which any short word occurs by chance. But it may be a soft
    speaker's.
    """
    is_searched = needed_frames(frame_scores.faintness[frames] > 0.5)
    loud = np.flatnonzero(is_searched)
    steps = [
        step._replace(first=int(loud[step.first]), stop=int(loud[step.stop - 1]) + 1)
        for step in _Search(frame_scores, frames[loud], words).steps()
    ]

    # Between the runs that clearly fit, search again with the faint frames if words are missing or fit poorly.
    located: list[PathStep] = []
    numbers = [step.word for step in steps]
    anchors = [part for run in _sure_runs(steps, SURE_GAIN / 2, trim=False) for part in _without_poor_words(run)]
    for before, after in pairwise(_with_end_markers(anchors, _Position(len(frames), len(words)))):
        first, stop = before[-1].stop, after[0].first
        first_word, stop_word = before[-1].word + 1, after[0].word
        inside = steps[np.searchsorted(numbers, first_word) : np.searchsorted(numbers, stop_word)]
        fits_poorly = len(inside) < stop_word - first_word or any(step.gain < _POOR_GAIN for step in inside)
        if fits_poorly and not is_searched[first:stop].all():
            expected = words[first_word:stop_word]
            again = _Search(frame_scores, frames[first:stop], expected).steps()
            if _path_score(again, expected) > _path_score(inside, words) + SKIP_COST:
                inside = _shifted(again, _Position(first, first_word))
                for step in inside:
                    is_searched[max(step.first - _MARGIN, 0) : step.stop + _MARGIN] = True
        located += [*inside, *after]
    located.pop()  # the end marker

    new_index = np.append(0, np.cumsum(is_searched)).tolist()
    renumbered = [step._replace(first=new_index[step.first], stop=new_index[step.stop]) for step in located]
    return frames[is_searched], renumbered


class _Search:
    """One search for `words` in `frames`, window by window. Its positions and steps are indices into these two."""

    def __init__(self, frame_scores: FrameScores, frames: IntArray, words: Sequence[Word]) -> None:
        self._frame_scores, self._frames, self._words = frame_scores, frames, words
        self._end = _Position(len(frames), len(words))
        # Running sums from 0, so that a difference gives the total for a stretch of words or frames.
        self._least_frames = np.cumsum([0, *(word.least_frames for word in words)])
        self._states = np.cumsum([0, *(word.state_count for word in words)])
        self._information = np.append(0, np.cumsum(frame_scores.information[frames], dtype=float))
        # The gain and the information of each word that was found lately.
        self._recent_gains: deque[tuple[float, float]] = deque(maxlen=_RECENT_WORDS)
        self._strictness = 0.0
        self._blocks_left = _BLOCKS_PER_WINDOW * (len(frames) // WINDOW_FRAMES + 5)

    def steps(self) -> list[PathStep]:
        """Run the search, and give a step for each word that is found."""
        settled, steps = _Position(0, 0), list[PathStep]()
        while not self._is_near_the_end(settled):
            progress.reach(settled.frame / self._end.frame)
            path = self._window(settled, free_start=False)
            if not path:
                path = self._next_agreement(settled)
                if not path:
                    break
                path = [*self._between(settled, _Position(path[0].first, path[0].word)), *path]
            steps += path
            settled = _Position(path[-1].stop, path[-1].word + 1)
        return self._with_replaced_words([*steps, *self._between(settled, self._end)])

    def _is_near_the_end(self, place: _Position) -> bool:
        """Whether no words are left, or the rest is small enough to be searched in one go."""
        if place.word == self._end.word:
            return True
        return self._end.frame - place.frame <= 1.3 * WINDOW_FRAMES and self._piece_count(place, self._end) == 1

    def _path(self, start: _Position, stop: _Position, path_options: PathOptions) -> list[PathStep]:
        """The Viterbi path between two positions."""
        frames, words = self._frames[start.frame : stop.frame], self._words[start.word : stop.word]
        path_options = path_options._replace(strictness=self._strictness)
        path = best_path(self._frame_scores, frames, words, path_options)
        return _shifted(path, start)

    def _words_for(self, word: int, frames: int) -> int:
        """The word after the last that could be said in so many frames."""
        reach = np.searchsorted(self._least_frames, self._least_frames[word] + frames / _FASTEST_PACE)
        return min(int(reach) + 1, self._end.word)

    def _window(self, start: _Position, free_start: bool) -> list[PathStep]:
        """The path through a window, up to the end of its last sure run."""
        stop = _Position(min(start.frame + WINDOW_FRAMES, self._end.frame), self._words_for(start.word, WINDOW_FRAMES))
        path = self._path(start, stop, PathOptions(free_start, free_end=True))
        limit = stop.frame - (_UNSETTLED_FRAMES if stop.frame < self._end.frame else 1)
        least_gain = GAIN_FOR_A_SKIP if free_start else SURE_GAIN
        sure = _sure_runs([step for step in path if step.stop <= limit], least_gain)
        if not sure:
            return []
        self._update_strictness([step for run in sure for step in run])
        # With a free start, the first words may have been found by chance.
        first = sure[0][min(1, len(sure[0]) - 1)] if free_start else path[0]
        return path[path.index(first) : path.index(sure[-1][-1]) + 1]

    def _update_strictness(self, steps: Sequence[PathStep]) -> None:
        """Set the bonus of unknown speech from the gain per information of these and other recent words."""
        for step in steps:
            information = self._information[step.stop] - self._information[step.first]
            self._recent_gains.append((step.gain + self._strictness * information, information))
        gain, information = np.sum(self._recent_gains, axis=0)
        self._strictness = _STRICTNESS * float(np.clip(gain / (information + 1), 0, 0.7))

    def _next_agreement(self, settled: _Position) -> list[PathStep]:
        """A path from the next place at which speech and text agree again; none if they never do.

        People repeat themselves, so speech that fits text further on proves nothing yet. The next words are first
        looked for in as much further speech as the text in between would take.
        """
        skip, deadline = list[PathStep](), self._end.frame
        for frame in range(settled.frame, self._end.frame, WINDOW_FRAMES * 3 // 4):
            if frame > deadline:
                break
            here = _Position(frame, settled.word)
            path = self._window(here, free_start=True) if frame > settled.frame else []
            if path:
                return path
            if not skip and (skip := self._further_on(here)):
                passed_over = self._least_frames[skip[0].word] - self._least_frames[settled.word]
                deadline = frame + int(USUAL_PACE * passed_over)
        return skip

    def _further_on(self, start: _Position) -> list[PathStep]:
        """The first run of later words that clearly fits the speech from here on."""
        word, last_frame = start.word, min(start.frame + _PROBE_FRAMES, self._end.frame)
        for block in count():
            if word == self._end.word or (block >= _NEAREST_BLOCKS and self._blocks_left <= 0):
                break
            self._blocks_left -= 1
            stop = _Position(last_frame, self._words_for(word, 3 * WINDOW_FRAMES))
            path = self._path(_Position(start.frame, word), stop, PathOptions(free_start=True, free_end=True))
            if sure := _sure_runs(path, GAIN_FOR_A_SKIP):
                return sure[0][min(1, len(sure[0]) - 1) :]
            word = stop.word
        return []

    def _between(self, start: _Position, stop: _Position, *, is_forced: bool = False) -> list[PathStep]:
        """The path from one place to another. What is too large is cut into pieces, as if the pace were even."""
        cuts = self._piece_count(start, stop) + 1
        frames = np.linspace(start.frame, stop.frame, cuts).astype(int)
        lengths = np.linspace(self._least_frames[start.word], self._least_frames[stop.word], cuts)
        places = map(_Position, frames.tolist(), np.searchsorted(self._least_frames, lengths).tolist())
        return [step for a, b in pairwise(places) for step in self._path(a, b, PathOptions(is_forced=is_forced))]

    def _piece_count(self, start: _Position, stop: _Position) -> int:
        """Into how many pieces a stretch is cut, so that none has too large a trellis."""
        size = (stop.frame - start.frame) * int(self._states[stop.word] - self._states[start.word])
        return int((size / _LARGEST_TRELLIS) ** 0.5) + 1

    def _with_replaced_words(self, steps: list[PathStep]) -> list[PathStep]:
        """Words that were left out where there is about enough unknown speech for them are put there after all.

        They may be mistranscribed or masked rather than unspoken. Their confidence will show that they do not fit.
        """
        result: list[PathStep] = []
        numbers = [step.word for step in steps]
        anchors = _sure_runs(steps, SURE_GAIN / 2, trim=False)
        for before, after in pairwise(_with_end_markers(anchors, self._end)):
            start = _Position(before[-1].stop, before[-1].word + 1)
            stop = _Position(after[0].first, after[0].word)
            inside = steps[np.searchsorted(numbers, start.word) : np.searchsorted(numbers, stop.word)]
            forced = self._between(start, stop, is_forced=True) if self._is_replaced(start, stop, inside) else []
            result += forced if len(forced) > len(inside) else inside
            result += after
        return result[:-1]  # without the end marker

    def _is_replaced(self, start: _Position, stop: _Position, steps: Sequence[PathStep]) -> bool:
        """Whether the speech that `steps` leave over is about as much as the words that they lack would take."""
        missing = set(range(start.word, stop.word)) - {step.word for step in steps}
        needed = sum(self._words[word].least_frames for word in missing if not self._words[word].token.aside)
        speech = self._frame_scores.speech[self._frames[start.frame : stop.frame]].copy()
        for step in steps:
            speech[step.first - start.frame : step.stop - start.frame] = 0
        return needed > 0 and _PLAUSIBLE_PACE[0] <= speech.sum() / (needed * USUAL_PACE) <= _PLAUSIBLE_PACE[1]


def _runs(path: Sequence[PathStep]) -> Iterator[list[PathStep]]:
    """The steps in groups with no word left out and no unknown speech inside."""
    starts = [i for i, step in enumerate(path) if i == 0 or step.follows_unknown or step.word != path[i - 1].word + 1]
    return (list(path[first:stop]) for first, stop in pairwise([*starts, len(path)]))


def _sure_runs(path: Sequence[PathStep], least_gain: float, *, trim: bool = True) -> list[list[PathStep]]:
    """The runs of consecutive words that clearly fit, as their summed gain reaches `least_gain`.

    With `trim`, a run needs three words, and loses the word at which that sum peaks and all after it, since they may
    belong to what follows.
    """
    sure = []
    for run in _runs(path):
        gains = np.cumsum([min(step.gain, _MOST_GAIN_OF_A_WORD) for step in run])
        if gains.max() >= least_gain and (len(run) > 2 or not trim):
            sure.append(run[: max(int(np.argmax(gains)), 1)] if trim else run)
    return sure


def _with_end_markers(anchors: Sequence[list[PathStep]], end: _Position) -> list[list[PathStep]]:
    """Add a dummy run before the first word and after the last, so that every stretch lies between two runs."""
    opening = PathStep(word=-1, variant=0, first=0, stop=0, gain=0, follows_unknown=False)
    closing = opening._replace(word=end.word, first=end.frame, stop=end.frame)
    return [[opening], *anchors, [closing]]


def _shifted(steps: Sequence[PathStep], origin: _Position) -> list[PathStep]:
    """Steps that were counted from `origin`, counted from the beginning."""
    return [
        step._replace(word=step.word + origin.word, first=step.first + origin.frame, stop=step.stop + origin.frame)
        for step in steps
    ]


def _without_poor_words(run: list[PathStep]) -> list[list[PathStep]]:
    """The parts of a run that remain without its poorly fitting words and their neighbours."""
    is_poor = np.convolve([step.gain < _POOR_GAIN for step in run], [1, 1, 1])[1:-1] > 0
    return [run[first:stop] for first, stop in runs(~is_poor)]


def _path_score(steps: Sequence[PathStep], words: Sequence[Word]) -> float:
    """The summed gain, and a bonus for each word by its length, since faint words gain hardly anything."""
    return sum(step.gain + words[step.word].least_frames for step in steps)
