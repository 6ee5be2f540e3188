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
# voice is clear, and in full where the voice has the third as its share of the power.
NETWORK_WEIGHT, SPHINX_WEIGHT, CLEAR_FROM = 0.11, 0.13, 0.45
# How many times its usual duration a phone is expected to last.
STRESSED_VOWEL, UNSTRESSED_VOWEL, WEAK_WORD, FINAL_RHYME = 1.25, 0.85, 0.8, 1.5
PAUSE_CHANCE = 0.02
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
# The right sound usually scores this share of a frame's information.
_USUAL_FIT = 0.7
# Speech counts as beside a word within this many seconds.
_BESIDE = 0.3


class PlacedWord(NamedTuple):
    """A word with its times. `number` is its place in its passage, and `edges` are those of its phones.

    `score` and `information` are sums over its frames; see `FrameScores`. `objections` is the sum of how far its
    frames' scores fall below -1, which shows a stretch that clearly does not fit.

    `network_fits` and `sphinx_fits` have a mean score for each phone, so that one which was squeezed counts in full.
    `speech_beside` is how many frames of clear speech that no word has lie just before the word, and just after it.
    """

    number: int
    phones: Pronunciation
    edges: Sequence[Seconds]
    score: float
    information: float
    objections: float = 0.0
    unknown_sides: int = 0  # on how many of its sides there is speech of unknown content
    network_fits: tuple[float, ...] = ()
    sphinx_fits: tuple[float, ...] = ()
    speech_beside: tuple[float, float] = (0.0, 0.0)

    @property
    def start(self) -> Seconds:
        return self.edges[0]

    @property
    def end(self) -> Seconds:
        return self.edges[-1]


class Placer:
    """Finds the phone edges of one speaker's words.

    `speaker_frames` are all frames in which that speaker may be speaking. The cepstral mean is taken from them.
    """

    def __init__(self, frame_scores: FrameScores, speaker_frames: IntArray) -> None:
        self._frame_scores, self._speaker_frames = frame_scores, speaker_frames

    def place(self, frames: IntArray, words: Sequence[Word], steps: Sequence[PathStep]) -> list[PlacedWord]:
        """Time the word of each step, a phrase at a time. The steps' indices are into `frames` and `words`."""
        information = self._frame_scores.information[frames]
        is_clear = information > _CLEAR
        is_speech = self._frame_scores.speech[frames] > 0.5
        is_clear_speech = is_clear & is_speech
        cumulative = np.append(0, np.cumsum(np.maximum(information, _LEAST_INFORMATION), dtype=float))
        phrases = list(_phrases(steps, is_clear & ~is_speech))
        # No phrase reaches beyond the middle of the gap to its neighbour.
        middles = [(before[-1].stop + after[0].first) // 2 for before, after in pairwise(phrases)]
        limits = [0, *middles, len(frames)]
        placed = []
        for phrase, (low, high) in zip(phrases, pairwise(limits), strict=False):
            progress.reach(low / len(frames))
            spans = np.array([(step.first, step.stop) for step in phrase])
            # For each word, the earliest and the latest frame that it may move to.
            reaches = np.searchsorted(cumulative, cumulative[spans] + [-_LEEWAY, _LEEWAY])
            first = phrase[0].first - _free_frames(is_clear_speech[max(low, reaches[0, 0]) : phrase[0].first][::-1])
            stop = phrase[-1].stop + _free_frames(is_clear_speech[phrase[-1].stop : min(high, reaches[-1, 1])])
            hmm = _phrase_hmm(phrase, words)
            is_near = np.ones((stop - first, len(hmm.sounds)), bool)
            for (early, late), begin, end in zip(reaches - first, hmm.word_starts, hmm.word_stops, strict=True):
                is_near[: max(early, 0), begin:] = False
                is_near[late:, :end] = False
            numbers = [step.word for step in phrase]
            placed += self._align_phrase(frames[first:stop], hmm, is_near, (spans - first).tolist(), numbers)
        follows = [*(step.follows_unknown for step in steps), False]
        return [
            word._replace(unknown_sides=sum(sides), speech_beside=beside)
            for word, sides, beside in zip(placed, pairwise(follows), self._speech_beside(placed, frames), strict=True)
        ]

    def _speech_beside(self, placed: Sequence[PlacedWord], frames: IntArray) -> Iterator[tuple[float, float]]:
        """Each word's `speech_beside`, in these frames."""
        frame_scores = self._frame_scores
        speech, times = frame_scores.speech[frames], frame_scores.time_of(frames + 0.5)
        clear_speech = speech * (speech > 0.6) * np.minimum(frame_scores.information[frames] / 2, 1)
        sums = np.append(0, np.cumsum(clear_speech, dtype=float))
        ends_before, starts_after = [-np.inf, *(w.end for w in placed)], [*(w.start for w in placed[1:]), np.inf]
        for word, end_before, start_after in zip(placed, ends_before, starts_after, strict=False):
            edges = [max(end_before, word.start - _BESIDE), word.start, word.end, min(start_after, word.end + _BESIDE)]
            before, _, after = np.maximum(np.diff(sums[np.searchsorted(times, edges)]), 0).tolist()
            yield before, after

    def place_within(self, number: int, phones: Pronunciation, start: Seconds, end: Seconds) -> PlacedWord:
        """Time the phones of a word whose start and end are given. With too few frames, they share it evenly."""
        frames = self._frame_scores.frames_between(start, end)
        hmm = ForwardBackward([phones])
        if len(frames) < np.count_nonzero(~hmm.is_pause):
            return PlacedWord(number, phones, np.linspace(start, end, len(phones) + 1).tolist(), 0.0, 0.0)
        (word,) = self._align_phrase(frames, hmm, ~hmm.is_pause, [(0, len(frames))], [number])
        edges = np.interp(word.edges, [word.start, word.end], [start, end]).round(4)
        return word._replace(edges=[start, *edges[1:-1].tolist(), end])

    def _align_phrase(
        self,
        frames: IntArray,
        hmm: ForwardBackward,
        is_possible: BoolArray,
        spans: Sequence[tuple[int, int]],
        numbers: Sequence[int],
    ) -> list[PlacedWord]:
        """Time and score the words of `hmm`, which have these `numbers`.

        If they cannot be fitted into the frames, each word's phones share its rough span in `spans` evenly.
        """
        frame_scores = self._frame_scores
        network_scores = frame_scores.scores[frames].astype(np.float32)[:, hmm.sounds]
        sphinx_scores = self._sphinx_scores(frames, hmm)
        posteriors = hmm.posteriors(NETWORK_WEIGHT * network_scores + SPHINX_WEIGHT * sphinx_scores, is_possible)
        over_usual = network_scores - _USUAL_FIT * frame_scores.information[frames, None]
        fits = zip(*(_phone_means(hmm, posteriors, scores) for scores in (over_usual, sphinx_scores)), strict=True)
        edges: list[FloatArray]
        if posteriors is None:
            edges = [np.linspace(*span, len(word) + 1) for span, word in zip(spans, hmm.words, strict=True)]
            scores = np.zeros(len(frames))
        else:
            edges = _adjusted_at_pauses(hmm.edges(posteriors), len(frames))
            scores = (posteriors * network_scores).sum(axis=1)
        # Running sums of what becomes each word's score, information and objections.
        measures = [scores, frame_scores.information[frames], np.maximum(-1 - scores, 0)]
        sums = np.cumsum(np.pad(measures, ((0, 0), (1, 0))), axis=1)
        placed = []
        for number, phones, word_edges, (of_network, of_sphinx) in zip(numbers, hmm.words, edges, fits, strict=True):
            # `frames` may have gaps, so an edge's whole part is looked up, and its fraction added.
            whole = np.minimum(word_edges.astype(int), len(frames) - 1)
            times = frame_scores.time_of(frames[whole] + word_edges - whole).round(3).tolist()
            totals = (sums[:, round(word_edges[-1])] - sums[:, round(word_edges[0])]).tolist()
            word = PlacedWord(number, phones, times, *totals)
            placed.append(word._replace(network_fits=of_network, sphinx_fits=of_sphinx))
        return placed

    def _sphinx_scores(self, frames: IntArray, hmm: ForwardBackward) -> FloatArray:
        """The Sphinx model's scores, as (frames, states), weighted by how clear the voice is."""
        frame_scores = self._frame_scores
        first, last = np.searchsorted(self._speaker_frames, frames[[0, -1]])
        around = self._speaker_frames[max(first - _MEAN_REACH, 0) : last + _MEAN_REACH]
        mean = np.average(frame_scores.cepstra[around], axis=0, weights=frame_scores.voice_share[around] + 0.2)
        scores = hmm.sphinx_scores(features.streams(frame_scores.cepstra, frames, mean))
        # A word that cannot be read fits like any other.
        is_unknown = np.abs(hmm.sounds - unknown_sound()) <= 1
        scores[:, is_unknown] = scores.max(axis=1, keepdims=True) - 3
        return np.minimum(frame_scores.voice_share[frames, None] / CLEAR_FROM, 1) * scores


def _phone_means(hmm: ForwardBackward, posteriors: FloatArray | None, scores: FloatArray) -> list[tuple[float, ...]]:
    """For each word, the mean of each phone's `scores`, which are as (frames, states). Without posteriors, none."""
    if posteriors is None:
        return [()] * len(hmm.words)
    sums, frames = (posteriors * scores).sum(axis=0), posteriors.sum(axis=0)
    words = (slice(first, stop) for first, stop in zip(hmm.word_starts, hmm.word_stops, strict=True))
    means = (np.bincount(hmm.phones[at], sums[at]) / np.bincount(hmm.phones[at], frames[at]) for at in words)
    return [tuple(of_word.tolist()) for of_word in means]


def _phrase_hmm(phrase: Sequence[PathStep], words: Sequence[Word]) -> ForwardBackward:
    """A phrase's HMM, with the durations that stress and final lengthening predict."""
    pronunciations = [words[step.word].pronunciations[step.variant] for step in phrase]
    shows_stress = any(phone.stress for phones in pronunciations for phone in phones)
    factors = []
    for phones in pronunciations:
        nuclei = [place for place, phone in enumerate(phones) if phone.is_nucleus]
        is_weak = shows_stress and not any(phone.stress for phone in phones)
        word_factors = np.full(len(phones), WEAK_WORD if is_weak else 1.0)
        if shows_stress:
            for place in nuclei:
                word_factors[place] *= STRESSED_VOWEL if phones[place].stress else UNSTRESSED_VOWEL
        factors.append(word_factors)
    last_nucleus = max(nuclei, default=0)  # of the last word
    factors[-1][last_nucleus:] *= FINAL_RHYME
    return ForwardBackward(pronunciations, factors, PAUSE_CHANCE)


def _free_frames(is_clear_speech: BoolArray) -> int:
    """How many of the frames that lead away from a phrase it may take: those before other speech begins."""
    onsets = np.flatnonzero(is_clear_speech[PAUSE_STATES:])
    return PAUSE_STATES + int(onsets[0]) if len(onsets) else len(is_clear_speech)


def _phrases(steps: Sequence[PathStep], is_pause: BoolArray) -> Iterator[Sequence[PathStep]]:
    """Cut the steps into phrases: at pauses, at speech of unknown content, and where one grows too long."""
    first = 0
    for number, (before, step) in enumerate(pairwise(steps), 1):
        length = before.stop - steps[first].first
        pause = np.count_nonzero(is_pause[before.stop : step.first])
        is_parted = pause >= (_SHORT_PAUSE if length >= _SHORTEST_PHRASE else _LONG_PAUSE)
        if step.follows_unknown or is_parted or step.first - steps[first].first >= _LONGEST_PHRASE:
            yield steps[first:number]
            first = number
    if steps:
        yield steps[first:]


def _adjusted_at_pauses(edges: list[FloatArray], frame_count: int) -> list[FloatArray]:
    """Draw in each word's edges where it meets a pause, in place. A very short gap only shows doubt, and is closed."""
    gap_starts = [0, *(word_edges[-1] for word_edges in edges)]
    gap_ends = [*(word_edges[0] for word_edges in edges), frame_count]
    for number, (start, end) in enumerate(zip(gap_starts, gap_ends, strict=True)):
        has_word_before, has_word_after = number > 0, number < len(edges)
        if has_word_before and has_word_after and end - start < PAUSE_STATES:
            edges[number - 1][-1] = edges[number][0] = (end + start) / 2
        elif end - start > 1:
            if has_word_before:
                before = edges[number - 1]
                before[-1] -= min(_SMEAR, (before[-1] - before[-2]) / 3)
            if has_word_after:
                after = edges[number]
                after[0] += min(_SMEAR, (after[1] - after[0]) / 3)
    return edges
