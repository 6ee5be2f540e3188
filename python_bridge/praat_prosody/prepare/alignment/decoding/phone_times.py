"""The exact times of the words and phones that the search has found, by both acoustic models together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .... import progress
from ....arrays import BoolArray, FloatArray, IntArray, Seconds
from ..acoustics import features
from ..acoustics.frame_scores import FrameScores, unknown_sound
from ..text.ipa import Pronunciation
from .forward_backward import PAUSE_STATES, ForwardBackward
from .viterbi import PathStep, Word

# Neighbouring frames say much the same, so each counts for less than one. The Sphinx model counts only as far as the
# voice is clear, which it is in full from this share of what is heard.
NETWORK_WEIGHT, SPHINX_WEIGHT, CLEAR_FROM = 0.11, 0.13, 0.45
# How many times its usual duration a phone is expected to last.
STRESSED_VOWEL, UNSTRESSED_VOWEL, WEAK_WORD, FINAL_RHYME = 1.25, 0.85, 0.8, 1.5
PAUSE_CHANCE, PAUSE_CHANCE_AT_PUNCTUATION = 0.02, 0.3
# A word may move from where the search had it across this much information: about 0.5 s of clear speech, and more
# where noise hides it. Each frame counts for at least the second.
_LEEWAY, _LEAST_INFORMATION = 100.0, 0.3
# A frame with this much information is clearly speech or clearly a pause.
_CLEAR = 0.8
# Words are placed a phrase at a time. One ends at a long pause, or at a short one once it has some length, or at the
# latest at the next word. All are in frames.
_LONG_PAUSE, _SHORT_PAUSE, _SHORTEST_PHRASE, _LONGEST_PHRASE = 55, 12, 100, 600
# A frame's window is longer than its step, so a sound shows this many frames before it begins and after it ends.
_SMEAR = 1.5
# The cepstral mean is that of this many of the speaker's frames on either side.
_MEAN_REACH = 1500


class PlacedWord(NamedTuple):
    """`edges` are those of its phones. `score` and `information` are sums over its frames; see `FrameScores`.

    Its `objections` are the sum of how far its frames' scores fall below -1.
    """

    number: int
    phones: Pronunciation
    edges: Sequence[Seconds]
    score: float
    information: float
    objections: float = 0.0
    unknown_sides: int = 0  # on how many of its sides there is speech of unknown content

    @property
    def start(self) -> Seconds:
        return self.edges[0]

    @property
    def end(self) -> Seconds:
        return self.edges[-1]


class Placer:
    """`own_frames` are all in which this speaker may be heard."""

    def __init__(self, evidence: FrameScores, own_frames: IntArray) -> None:
        self._evidence, self._own_frames = evidence, own_frames

    def place(self, frames: IntArray, words: Sequence[Word], steps: Sequence[PathStep]) -> list[PlacedWord]:
        evidence, placed = self._evidence, []
        is_clear, is_speech = evidence.information[frames] > _CLEAR, evidence.speech[frames] > 0.5
        passed = np.append(0, np.cumsum(np.maximum(evidence.information[frames], _LEAST_INFORMATION), dtype=float))
        phrases, is_said = list(_phrases(steps, is_clear & ~is_speech)), is_clear & is_speech
        limits = [0, *((a[-1].stop + b[0].first) // 2 for a, b in pairwise(phrases)), len(frames)]
        for phrase, (low, high) in zip(phrases, pairwise(limits), strict=False):
            progress.reach(low / len(frames))
            spans = np.array([(step.first, step.stop) for step in phrase])
            reaches = np.searchsorted(passed, passed[spans] + [-_LEEWAY, _LEEWAY])
            first = phrase[0].first - _room(is_said[max(low, reaches[0, 0]) : phrase[0].first][::-1])
            stop = phrase[-1].stop + _room(is_said[phrase[-1].stop : min(high, reaches[-1, 1])])
            chain = _chain_of(phrase, words)
            is_near = np.ones((stop - first, len(chain.sounds)), bool)
            for (early, late), begin, end in zip(reaches - first, chain.word_starts, chain.word_stops, strict=True):
                is_near[: max(early, 0), begin:] = is_near[late:, :end] = False
            numbers = [step.word for step in phrase]
            placed += self._placed(frames[first:stop], chain, is_near, (spans - first).tolist(), numbers)
        follows = [*(step.follows_unknown for step in steps), False]
        return [word._replace(unknown_sides=sum(sides)) for word, sides in zip(placed, pairwise(follows), strict=True)]

    def place_within(self, number: int, phones: Pronunciation, start: Seconds, end: Seconds) -> PlacedWord:
        """A word whose own edges are given."""
        frames, chain = self._evidence.frames_between(start, end), ForwardBackward([phones])
        if len(frames) < np.count_nonzero(~chain.is_pause):
            return PlacedWord(number, phones, np.linspace(start, end, len(phones) + 1).tolist(), 0.0, 0.0)
        (word,) = self._placed(frames, chain, ~chain.is_pause, [(0, len(frames))], [number])
        edges = np.interp(word.edges, [word.start, word.end], [start, end]).round(4)
        return word._replace(edges=[start, *edges[1:-1].tolist(), end])

    def _placed(
        self,
        frames: IntArray,
        chain: ForwardBackward,
        is_possible: BoolArray,
        spans: Sequence[tuple[int, int]],
        numbers: Sequence[int],
    ) -> list[PlacedWord]:
        """If the chain cannot be fitted in, each word's phones share its span evenly."""
        evidence = self._evidence
        of_network = evidence.scores[frames].astype(np.float32)[:, chain.sounds]
        posteriors = chain.posteriors(NETWORK_WEIGHT * of_network + self._of_sphinx(frames, chain), is_possible)
        edges: list[FloatArray]
        if posteriors is None:
            edges = [np.linspace(*span, len(word) + 1) for span, word in zip(spans, chain.words, strict=True)]
            scores = np.zeros(len(frames))
        else:
            edges, scores = _at_pauses(chain.edges(posteriors), len(frames)), (posteriors * of_network).sum(axis=1)
        measures = [scores, evidence.information[frames], np.maximum(-1 - scores, 0)]
        sums = np.cumsum(np.pad(measures, ((0, 0), (1, 0))), axis=1)
        placed = []
        for number, phones, own in zip(numbers, chain.words, edges, strict=True):
            whole = np.minimum(own.astype(int), len(frames) - 1)
            times = evidence.time_of(frames[whole] + own - whole).round(3).tolist()
            totals = (sums[:, round(own[-1])] - sums[:, round(own[0])]).tolist()
            placed.append(PlacedWord(number, phones, times, *totals))
        return placed

    def _of_sphinx(self, frames: IntArray, chain: ForwardBackward) -> FloatArray:
        evidence = self._evidence
        first, last = np.searchsorted(self._own_frames, frames[[0, -1]])
        around = self._own_frames[max(first - _MEAN_REACH, 0) : last + _MEAN_REACH]
        mean = np.average(evidence.cepstra[around], axis=0, weights=evidence.clarity[around] + 0.2)
        scores = chain.sphinx_scores(features.streams(evidence.cepstra, frames, mean))
        # A word that cannot be read fits like any other.
        is_unknown = np.abs(chain.sounds - unknown_sound()) <= 1
        scores[:, is_unknown] = scores.max(axis=1, keepdims=True) - 3
        return SPHINX_WEIGHT * np.minimum(evidence.clarity[frames, None] / CLEAR_FROM, 1) * scores


def _chain_of(phrase: Sequence[PathStep], words: Sequence[Word]) -> ForwardBackward:
    """With the durations and pauses that stress, punctuation and the phrase's end lead one to expect."""
    said = [words[step.word].pronunciations[step.variant] for step in phrase]
    shows_stress, stretches = any(phone.stress for phones in said for phone in phones), []
    for phones in said:
        nuclei = [place for place, phone in enumerate(phones) if phone.is_nucleus]
        is_weak = shows_stress and not any(phone.stress for phone in phones)
        stretches.append(np.full(len(phones), WEAK_WORD if is_weak else 1.0))
        for place in nuclei if shows_stress else ():
            stretches[-1][place] *= STRESSED_VOWEL if phones[place].stress else UNSTRESSED_VOWEL
    stretches[-1][max(nuclei, default=0) :] *= FINAL_RHYME
    has_punctuation = [words[step.word].token.follows_punctuation for step in phrase[1:]]
    return ForwardBackward(said, stretches, np.where(has_punctuation, PAUSE_CHANCE_AT_PUNCTUATION, PAUSE_CHANCE))


def _room(is_said: BoolArray) -> int:
    """How many of the frames that lead away from a phrase it may take: none of what else is said there."""
    onsets = np.flatnonzero(is_said[PAUSE_STATES:])
    return PAUSE_STATES + int(onsets[0]) if len(onsets) else len(is_said)


def _phrases(steps: Sequence[PathStep], is_pause: BoolArray) -> Iterator[Sequence[PathStep]]:
    first = 0
    for number, (before, step) in enumerate(pairwise(steps), 1):
        length, pause = before.stop - steps[first].first, np.count_nonzero(is_pause[before.stop : step.first])
        is_parted = pause >= (_SHORT_PAUSE if length >= _SHORTEST_PHRASE else _LONG_PAUSE)
        if step.follows_unknown or is_parted or step.first - steps[first].first >= _LONGEST_PHRASE:
            yield steps[first:number]
            first = number
    if steps:
        yield steps[first:]


def _at_pauses(edges: list[FloatArray], frame_count: int) -> list[FloatArray]:
    """Each word with its edges drawn in where it meets a pause. A very short gap only shows doubt, and is closed."""
    ends, starts = [0, *(own[-1] for own in edges)], [*(own[0] for own in edges), frame_count]
    for number, (end, start) in enumerate(zip(ends, starts, strict=True)):
        before, after = edges[number - 1 : number] if number else [], edges[number : number + 1]
        if before and after and start - end < PAUSE_STATES:
            before[0][-1] = after[0][0] = (start + end) / 2
        elif start - end > 1:
            for own in before:
                own[-1] -= min(_SMEAR, (own[-1] - own[-2]) / 3)
            for own in after:
                own[0] += min(_SMEAR, (own[1] - own[0]) / 3)
    return edges
