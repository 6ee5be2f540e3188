"""The Viterbi path of some words through some frames, where speech may lack its text and words their speech.

Before each word lies a gap, which may hold a pause or speech of unknown content. From any gap the path may skip to a
later one, and so leave words out. Scores are the phone network's, and costs are in the same log units.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....arrays import FloatArray, IntArray
from ..acoustics.frame_scores import FrameScores, pause_sound, unknown_sound
from ..acoustics.states import states_of
from ..text.ipa import Pronunciation
from ..text.tokens import Token

# Neither depends on punctuation or remarks, so that a text's marks move no word.
PAUSE_COST, UNKNOWN_SPEECH_COST = 4.0, 22.0
_PAUSE_COST_AT_AN_END = 1.0
# Long words are often cut short in speech, so leaving a word out costs by its length.
SKIP_COST, COST_PER_STATE_LEFT_OUT = 50.0, 2.7
# Words in brackets may be a comment, so leaving them out costs only this share.
ASIDE_SHARE = 0.5
# Each further pronunciation is a little less likely than the one before it, up to a limit.
VARIANT_COST, MOST_VARIANT_COST = 5.0, 15.0
# Rough word times may be this many seconds off at no cost. Beyond that each frame costs so little that they only
# decide where the signal does not.
TIME_TOLERANCE, COST_PER_FRAME_OUTSIDE = 0.5, 0.25
# A gap has a row of pause states, and then the state of unknown speech.
_PAUSE_STATES = 3
GAP_STATES = _PAUSE_STATES + 1
_IMPOSSIBLE = -1e30


class Word(NamedTuple):
    """A word of the transcript with its possible pronunciations, the likeliest first."""

    token: Token
    pronunciations: Sequence[Pronunciation]

    @property
    def least_frames(self) -> int:
        """The fewest frames that its first pronunciation can take: one for each state."""
        return len(states_of(self.pronunciations[0]))

    @property
    def state_count(self) -> int:
        """The states that it adds to the search: those of the gap before it, and of all its pronunciations."""
        return GAP_STATES + sum(len(states_of(phones)) for phones in self.pronunciations)


class PathStep(NamedTuple):
    """A word on the path, in the pronunciation `variant`, from the frame `first` up to `stop`.

    Its `gain` is its score less that of unknown speech in the same frames. It `follows_unknown` speech if the gap
    before it holds some.
    """

    word: int
    variant: int
    first: int
    stop: int
    gain: float
    follows_unknown: bool


class PathOptions(NamedTuple):
    """What a path may do. With a free start or end, the frames may begin or end anywhere in the words."""

    free_start: bool = False
    free_end: bool = False
    is_forced: bool = False  # all words are there, and nothing else
    strictness: float = 0.0  # unknown speech scores this much more of each frame's information


class _Graph:
    """The states of some words and their gaps, and the costs of moving between them.

    A row of the trellis has a score for each of the `size` states, then for each gap the score on arriving at it, then
    for each gap that on leaving it, and last a place that is always impossible.

    For each state, `sounds` has its sound, `sources` the place in that row from which it is entered, `costs` the cost
    of entering, and `variants` the number of its pronunciation, or -1 in a gap.
    """

    def __init__(self, words: Sequence[Word], is_forced: bool) -> None:
        gaps = len(words) + 1
        self.size = sum(word.state_count for word in words) + GAP_STATES
        self.sounds = np.full(self.size, pause_sound())
        self.costs = np.zeros(self.size, np.float32)
        self.sources = np.arange(self.size) - 1
        self.variants = np.full(self.size, -1)
        self.gap_starts = np.cumsum([0, *(word.state_count for word in words)])
        # The last state of each pronunciation of the word before each gap; or -1, the impossible place.
        most_variants = max((len(word.pronunciations) for word in words), default=1)
        self.word_ends = np.full((most_variants, gaps), -1)
        for number, word in enumerate(words):
            first = self.gap_starts[number] + GAP_STATES
            for variant, phones in enumerate(word.pronunciations):
                sounds = [state.sound for state in states_of(phones)]
                stop = first + len(sounds)
                self.sources[first] = self.size + gaps + number  # on leaving the gap before the word
                self.costs[first] = min(VARIANT_COST * variant, MOST_VARIANT_COST)
                self.sounds[first:stop] = sounds
                self.variants[first:stop] = variant
                self.word_ends[variant, number + 1] = stop - 1
                first = stop
        self.unknown_states = self.gap_starts + _PAUSE_STATES
        self.sounds[self.unknown_states] = unknown_sound()
        # A gap's pause and its unknown speech are both entered on arriving at the gap.
        self.sources[self.gap_starts] = self.sources[self.unknown_states] = self.size + np.arange(gaps)
        self.costs[self.gap_starts] = PAUSE_COST
        self.costs[self.gap_starts[[0, -1]]] = _PAUSE_COST_AT_AN_END
        self.costs[self.unknown_states] = -_IMPOSSIBLE if is_forced else UNKNOWN_SPEECH_COST
        self._set_skip_costs(words, is_forced)

    def _set_skip_costs(self, words: Sequence[Word], is_forced: bool) -> None:
        """A skip from gap a to gap b adds `skip_offsets[a] - skip_totals[b]` to the score.

        It costs the words between them, and more for starting. One that starts at an aside is cheap, and pays the rest
        if it goes on beyond that.
        """
        is_aside = np.array([*(word.token.aside > 0 for word in words), False])
        follows_aside = ~is_aside & np.append(False, is_aside[:-1])
        shares = np.where(is_aside, ASIDE_SHARE, 1.0)
        word_costs = shares * COST_PER_STATE_LEFT_OUT * np.array([*(word.least_frames for word in words), 0])
        word_costs += (1 - ASIDE_SHARE) * SKIP_COST * follows_aside
        self.skip_totals = np.cumsum([0, *word_costs[:-1]]).astype(np.float32)
        start_costs = SKIP_COST * np.where(is_aside | follows_aside, ASIDE_SHARE, 1.0)
        self.skip_offsets = self.skip_totals - (-_IMPOSSIBLE if is_forced else start_costs.astype(np.float32))


def best_path(
    frame_scores: FrameScores,
    frames: IntArray,
    words: Sequence[Word],
    path_options: PathOptions,
) -> list[PathStep]:
    """A step for each word on the best path through `frames`; none if there is no path.

    The steps' indices are into `words` and `frames`.
    """
    if len(frames) == 0 or not words:
        return []
    graph = _Graph(words, path_options.is_forced)
    scores = frame_scores.scores[frames].astype(np.float32)
    # Unknown speech has its pauses too.
    unknown = scores[:, unknown_sound()] + path_options.strictness * frame_scores.information[frames]
    unknown = np.maximum(unknown, scores[:, pause_sound()])
    trellis = np.empty((len(frames) + 1, graph.size + 2 * len(graph.gap_starts) + 1), np.float32)
    trellis[1:, : graph.size] = scores[:, graph.sounds]
    trellis[1:, graph.unknown_states] = unknown[:, None]
    _penalise_outside_rough_times(trellis[1:], graph, words, frame_scores.time_of(frames + 0.5))
    _fill(trellis, graph, path_options.free_start)
    states = _trace_back(trellis, graph, path_options.free_end)
    if states is None:
        return []
    gains = np.append(0, np.cumsum(scores[np.arange(len(frames)), graph.sounds[states]] - unknown))
    return _steps_of(states, graph, gains)


def _steps_of(states: IntArray, graph: _Graph, gains: FloatArray) -> list[PathStep]:
    """Group the frames into words by their `states`. `gains` is the running sum of their gains, from 0."""
    numbers = np.searchsorted(graph.gap_starts, states, "right") - 1
    variants = graph.variants[states]
    unknown_before = np.append(0, np.cumsum(np.isin(states, graph.unknown_states)))
    edges = np.flatnonzero(np.diff(np.where(variants < 0, -1, numbers), prepend=-1, append=-1)).tolist()
    steps: list[PathStep] = []
    for first, stop in pairwise(edges):
        if variants[first] >= 0:
            gap_start = steps[-1].stop if steps else 0
            follows_unknown = bool(unknown_before[first] > unknown_before[gap_start])
            gain = float(gains[stop] - gains[first])
            steps.append(PathStep(int(numbers[first]), int(variants[first]), first, stop, gain, follows_unknown))
    return steps


def _penalise_outside_rough_times(scores: FloatArray, graph: _Graph, words: Sequence[Word], times: FloatArray) -> None:
    """Lower each word's scores, in place, in the frames that are far from its rough times."""
    for word, first, stop in zip(words, graph.gap_starts + GAP_STATES, graph.gap_starts[1:], strict=False):
        early, late = np.searchsorted(times, [word.token.start - TIME_TOLERANCE, word.token.end + TIME_TOLERANCE])
        scores[:early, first:stop] -= COST_PER_FRAME_OUTSIDE
        scores[late:, first:stop] -= COST_PER_FRAME_OUTSIDE


def _fill(trellis: FloatArray, graph: _Graph, free_start: bool) -> None:
    """The Viterbi recursion: turn each frame's scores into those of the best paths up to it, in place."""
    size, gaps = graph.size, len(graph.gap_starts)
    gap_ends = np.stack([graph.unknown_states - 1, graph.unknown_states])  # the last pause state, and unknown speech
    trellis[0] = _IMPOSSIBLE
    trellis[:, -1] = _IMPOSSIBLE
    in_states = trellis[:, :size]
    arrivals = trellis[:, size : size + gaps]
    departures = trellis[:, size + gaps : -1]
    arrivals[0] = 0 if free_start else np.append(0, graph.skip_offsets[0] - graph.skip_totals[1:])
    departures[0] = arrivals[0]
    for before, now, states_before, states, arriving, leaving in zip(
        trellis, trellis[1:], in_states, in_states[1:], arrivals[1:], departures[1:], strict=False
    ):
        # A state is entered from its source, or stayed in.
        entering = before.take(graph.sources)
        entering -= graph.costs
        states += np.maximum(entering, states_before, out=entering)
        # A gap is reached at the end of the word before it, or by a skip from an earlier gap.
        ended = np.maximum.reduce(now.take(graph.word_ends))
        landing = np.maximum.accumulate(ended + graph.skip_offsets)
        landing -= graph.skip_totals
        np.maximum(ended, landing, out=arriving)
        # It is left at once, or after its pause or its unknown speech.
        np.maximum(arriving, np.maximum.reduce(now.take(gap_ends)), out=leaving)


def _trace_back(trellis: FloatArray, graph: _Graph, free_end: bool) -> IntArray | None:
    """The state of each frame; None if there is no path."""
    size, gaps, last = graph.size, len(graph.gap_starts), len(trellis) - 1

    def state_behind(frame: int, place: int) -> int:
        """The state from which a gap was reached or left."""
        row, gap = trellis[frame], (place - size) % gaps
        if place >= size + gaps and row[place] > row[size + gap]:
            return max(graph.unknown_states[gap] - 1, graph.unknown_states[gap], key=row.__getitem__)
        ended = row[graph.word_ends[:, : gap + 1]].max(axis=0)
        if row[size + gap] > ended[gap]:
            gap = int(np.argmax(ended + graph.skip_offsets[: gap + 1]))
        return max(graph.word_ends[:, gap], key=row.__getitem__)

    # Unless its end is free, the path ends on leaving the last gap.
    place = int(np.argmax(trellis[last, :size])) if free_end else size + 2 * gaps - 1
    if trellis[last, place] < _IMPOSSIBLE / 2:
        return None
    states, sources, costs = np.empty(last, int), graph.sources.tolist(), graph.costs
    for frame in range(last, 0, -1):
        if place >= size:
            place = state_behind(frame, place)
        states[frame - 1] = place
        before = trellis[frame - 1]
        if before[sources[place]] - costs[place] > before[place]:
            place = sources[place]
    return states
