"""The best path of some words through some frames, where speech may lack its text and words their speech.

Before each word lies a gap, which may hold a pause or speech of unknown content. From any gap the path may leap to a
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

PAUSE_COST, PAUSE_COST_AT_PUNCTUATION = 4.0, 1.0
UNKNOWN_SPEECH_COST, UNKNOWN_SPEECH_COST_AT_REMARK = 22.0, 3.0
# Long words are often cut short in speech, so leaving a word out costs by its length.
LEAP_COST, COST_PER_STATE_LEFT_OUT = 50.0, 2.7
# Each further pronunciation is a little less likely than the one before it.
VARIANT_COST = 5.0
# Rough word times may be this many seconds off at no cost. Beyond that each frame costs so little that they only
# decide where the signal does not.
ROUGHNESS, COST_PER_FRAME_ASTRAY = 0.5, 0.25
# A gap has a row of pause states, and then the state of unknown speech.
_PAUSE_STATES = 3
GAP_STATES = _PAUSE_STATES + 1
_IMPOSSIBLE = -1e30


class Word(NamedTuple):
    token: Token
    pronunciations: Sequence[Pronunciation]

    @property
    def least_frames(self) -> int:
        """One for each state."""
        return len(states_of(self.pronunciations[0]))

    @property
    def state_count(self) -> int:
        return GAP_STATES + sum(len(states_of(own)) for own in self.pronunciations)


class PathStep(NamedTuple):
    """A word on the path, from the frame `first` up to `stop`. Its `gain` is its score over that of unknown speech.

    It `follows_unknown` speech if the gap before it holds some.
    """

    word: int
    variant: int
    first: int
    stop: int
    gain: float
    follows_unknown: bool


class Freedom(NamedTuple):
    """What a path may do. With a free start or end, the frames may begin or end anywhere in the words."""

    free_start: bool = False
    free_end: bool = False
    is_forced: bool = False  # all words are there, and nothing else
    strictness: float = 0.0  # unknown speech scores this much more of each frame's information


class _Graph:
    """The score vector has the states, then for each gap the score on arriving at it, then that on leaving it."""

    def __init__(self, words: Sequence[Word], ends_with_remark: bool, is_forced: bool) -> None:
        gaps = len(words) + 1
        self.size = sum(word.state_count for word in words) + GAP_STATES
        self.sounds, self.costs = np.full(self.size, pause_sound()), np.zeros(self.size, np.float32)
        self.sources, self.variants = np.arange(self.size) - 1, np.full(self.size, -1)
        self.gap_starts = np.cumsum([0, *(word.state_count for word in words)])
        # The last state of each pronunciation of the word before each gap. The last place of the vector is impossible.
        self.word_ends = np.full((max((len(word.pronunciations) for word in words), default=1), gaps), -1)
        for number, word in enumerate(words):
            state = self.gap_starts[number] + GAP_STATES
            for variant, phones in enumerate(word.pronunciations):
                sounds = [own.sound for own in states_of(phones)]
                self.sources[state], self.costs[state] = self.size + gaps + number, VARIANT_COST * variant
                own = slice(state, state := state + len(sounds))
                self.sounds[own], self.variants[own], self.word_ends[variant, number + 1] = sounds, variant, state - 1
        tokens = [*(word.token for word in words), Token("", True, ends_with_remark)]
        self.unknown_states = self.gap_starts + _PAUSE_STATES
        self.sounds[self.unknown_states] = unknown_sound()
        self.sources[self.gap_starts] = self.sources[self.unknown_states] = self.size + np.arange(gaps)
        self._set_costs(tokens, [word.least_frames for word in words], is_forced)

    def _set_costs(self, tokens: Sequence[Token], lengths: Sequence[int], is_forced: bool) -> None:
        """An aside may be a remark, so leaving it out costs next to nothing."""
        asides = np.array([token.aside for token in tokens])
        opens_aside = (asides > 0) & (np.diff(asides, prepend=0) != 0)
        follows_aside = (np.diff(asides, prepend=0) != 0) & (np.append(0, asides[:-1]) > 0)
        has_remark = follows_aside | [token.follows_remark for token in tokens]
        has_punctuation = [number == 0 or token.follows_punctuation for number, token in enumerate(tokens)]
        self.costs[self.gap_starts] = np.where(has_punctuation, PAUSE_COST_AT_PUNCTUATION, PAUSE_COST)
        unknown = np.where(has_remark, UNKNOWN_SPEECH_COST_AT_REMARK, UNKNOWN_SPEECH_COST)
        self.costs[self.unknown_states] = -_IMPOSSIBLE if is_forced else unknown
        # A leap costs the rise of this slope along it, and more for setting out. The slope is level over an aside, and
        # steps up after it, so that the cheap leap from the aside's start does not go on.
        rises = np.where(asides > 0, 0.0, COST_PER_STATE_LEFT_OUT * np.append(lengths, 0) + LEAP_COST * follows_aside)
        self.slope = np.cumsum([0, *rises[:-1]]).astype(np.float32)
        setting_out = np.where(opens_aside, 0.01, LEAP_COST * ~follows_aside + 0.01)
        self.leaps = self.slope - (-_IMPOSSIBLE if is_forced else setting_out.astype(np.float32))


def best_path(
    evidence: FrameScores, frames: IntArray, words: Sequence[Word], freedom: Freedom, ends_with_remark: bool = False
) -> list[PathStep]:
    """The words that are on it. Steps count words and frames from the first of those given."""
    if len(frames) == 0 or not words:
        return []
    graph, scores = _Graph(words, ends_with_remark, freedom.is_forced), evidence.scores[frames].astype(np.float32)
    # Unknown speech has its pauses too.
    unknown = scores[:, unknown_sound()] + freedom.strictness * evidence.information[frames]
    unknown = np.maximum(unknown, scores[:, pause_sound()])
    trellis = np.empty((len(frames) + 1, graph.size + 2 * len(graph.gap_starts) + 1), np.float32)
    trellis[1:, : graph.size] = scores[:, graph.sounds]
    trellis[1:, graph.unknown_states] = unknown[:, None]
    _charge_for_straying(trellis[1:], graph, words, evidence.time_of(frames + 0.5))
    _fill(trellis, graph, freedom.free_start)
    states = _trace_back(trellis, graph, freedom.free_end)
    if states is None:
        return []
    gains = np.append(0, np.cumsum(scores[np.arange(len(frames)), graph.sounds[states]] - unknown))
    numbers, variants = np.searchsorted(graph.gap_starts, states, "right") - 1, graph.variants[states]
    unknown_before = np.append(0, np.cumsum(np.isin(states, graph.unknown_states)))
    edges = np.flatnonzero(np.diff(np.where(variants < 0, -1, numbers), prepend=-1, append=-1)).tolist()
    steps: list[PathStep] = []
    for first, stop in pairwise(edges):
        if variants[first] >= 0:
            follows_unknown = bool(unknown_before[first] > unknown_before[steps[-1].stop if steps else 0])
            gain = float(gains[stop] - gains[first])
            steps.append(PathStep(int(numbers[first]), int(variants[first]), first, stop, gain, follows_unknown))
    return steps


def _charge_for_straying(scores: FloatArray, graph: _Graph, words: Sequence[Word], times: FloatArray) -> None:
    for word, first, stop in zip(words, graph.gap_starts + GAP_STATES, graph.gap_starts[1:], strict=False):
        early, late = np.searchsorted(times, [word.token.start - ROUGHNESS, word.token.end + ROUGHNESS])
        scores[:early, first:stop] -= COST_PER_FRAME_ASTRAY
        scores[late:, first:stop] -= COST_PER_FRAME_ASTRAY


def _fill(trellis: FloatArray, graph: _Graph, free_start: bool) -> None:
    """Turn each frame's own scores into those of the best path up to it."""
    size, gaps, gap_ends = graph.size, len(graph.gap_starts), np.stack([graph.unknown_states - 1, graph.unknown_states])
    trellis[0], trellis[:, -1] = _IMPOSSIBLE, _IMPOSSIBLE
    in_states, arrivals, departures = trellis[:, :size], trellis[:, size : size + gaps], trellis[:, size + gaps : -1]
    arrivals[0] = 0 if free_start else np.append(0, graph.leaps[0] - graph.slope[1:])
    departures[0] = arrivals[0]
    for before, now, states_before, states, arriving, leaving in zip(
        trellis, trellis[1:], in_states, in_states[1:], arrivals[1:], departures[1:], strict=False
    ):
        entering = before.take(graph.sources)
        entering -= graph.costs
        states += np.maximum(entering, states_before, out=entering)
        ended = np.maximum.reduce(now.take(graph.word_ends))
        landing = np.maximum.accumulate(ended + graph.leaps)
        landing -= graph.slope
        np.maximum(ended, landing, out=arriving)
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
            gap = int(np.argmax(ended + graph.leaps[: gap + 1]))
        return max(graph.word_ends[:, gap], key=row.__getitem__)

    place = int(np.argmax(trellis[last, :size])) if free_end else size + 2 * gaps - 1
    if trellis[last, place] < _IMPOSSIBLE / 2:
        return None
    states, sources, costs = np.empty(last, int), graph.sources.tolist(), graph.costs
    for frame in range(last, 0, -1):
        states[frame - 1] = place = place if place < size else state_behind(frame, place)
        before = trellis[frame - 1]
        if before[sources[place]] - costs[place] > before[place]:
            place = sources[place]
    return states
