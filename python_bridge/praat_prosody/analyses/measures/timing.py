"""Syllable counts, speech time, pauses, phrases and rhythm."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ...annotations.speakers import merge_spans
from ...annotations.tier_finder import AUTO_SYLLABLE_TIER
from ...arrays import FloatArray, Seconds, smooth, windows
from ...corrections.recorded_grid import Ownership, RecordedGrid
from ...corrections.recorded_tier import RecordedTier
from ...formats.audio.signal import FRAME_STEP
from ...formats.tiers import Segment, Tier
from ...speech.landmarks import detected_landmarks
from ...speech.pauses import gaps, within
from ...speech.recording import Recording
from ...speech.segmentation import LONGEST_CONSONANT
from ...speech.syllables import Sonority, syllables_from_tier, vowels_of
from ...speech.units import TIE, Speech, Syllable
from ..ipo.result import shipped_landmark_finder

FROM_SIGNAL = "signal"
# A vowel onset is the likeliest frame of this many, and at least this likely.
_ONSET_FRAMES, _LEAST_ONSET = 13, 0.11
# A vowel lasts at least this many frames, and its onset may be detected this many seconds before its word.
_SHORTEST_VOWEL, _EARLY = 3, 0.02


class Timing(NamedTuple):
    """Speech time, pauses, phrases and rhythm, as counts and sums that can be added over a speaker's recordings.

    A `_contrast` is the sum of `_duration_contrasts` over that many `_pairs` of neighbours.
    """

    speech_time: Seconds = 0.0
    syllables: int = 0
    pauses: int = 0
    pause_time: Seconds = 0.0
    phrases: int = 0
    phrase_time: Seconds = 0.0
    syllable_pairs: int = 0
    syllable_contrast: float = 0.0
    vowel_pairs: int = 0
    vowel_contrast: float = 0.0


def measure_timing(
    recording: Recording, syllables: Sequence[Syllable], boundaries: Sequence[Seconds], shortest_pause: Seconds
) -> Timing:
    """The timing of the recording's time range. `boundaries` are the times of its phrase boundaries.

    A silence is no pause if it is shorter than `shortest_pause`, if someone else speaks in it, or if it lies before or
    after all speech.
    """
    span, other_turns = recording.span, recording.selection.others_only
    spoken = gaps(within(recording.speech.pauses, span), span.start, span.end)
    runs = merge_spans(spoken, shortest_pause - TIE)
    silences = [Segment(before.end, after.start) for before, after in pairwise(runs)]
    pauses = [silence for silence in silences if not within(other_turns, silence)]
    turn_ends = [silence.start for silence in silences if within(other_turns, silence)]
    in_range = [Segment(s.start, s.end) for s in syllables if span.start <= (s.start + s.end) / 2 < span.end]
    phrases = _grouped(in_range, sorted([*boundaries, *turn_ends]))
    run_ends = [run.end for run in runs]
    syllable_contrasts = _duration_contrasts(_grouped(in_range, run_ends))
    vowel_contrasts = _duration_contrasts(
        _grouped(merge_spans(within(vowels_of(recording.speech.phones), span)), run_ends)
    )
    return Timing(
        speech_time=sum(run.duration for run in runs),
        syllables=len(in_range),
        pauses=len(pauses),
        pause_time=sum(pause.duration for pause in pauses),
        phrases=len(phrases),
        phrase_time=sum(phrase[-1].end - phrase[0].start for phrase in phrases),
        syllable_pairs=len(syllable_contrasts),
        syllable_contrast=sum(syllable_contrasts),
        vowel_pairs=len(vowel_contrasts),
        vowel_contrast=sum(vowel_contrasts),
    )


def _duration_contrasts(groups: Iterable[Sequence[Segment]]) -> list[float]:
    """For each two neighbours, the difference of their durations over its mean. The nPVI is 100 times the mean."""
    return [
        abs(a.duration - b.duration) / ((a.duration + b.duration) / 2)
        for group in groups
        for a, b in pairwise(group)
        if a.duration + b.duration > 0
    ]


def _grouped(segments: Sequence[Segment], cuts: Sequence[Seconds]) -> list[list[Segment]]:
    """The segments in groups, with a new group after each of the sorted `cuts`."""

    def cuts_before(segment: Segment) -> int:
        return bisect_left(cuts, (segment.start + segment.end) / 2)

    return [list(group) for _, group in groupby(segments, cuts_before)]


def written_tier(recording: Recording) -> RecordedTier | None:
    """The voice's latest `auto-syllables`, if it covers the speech."""
    grid, speech = recording.annotation.grid, recording.selected
    recorded_grid = RecordedGrid.of(grid, recording.annotation.name)
    kind = Tier.of_intervals(AUTO_SYLLABLE_TIER, ())
    tier = Ownership(grid).latest(recorded_grid, [kind], recording.selection.voice).get(AUTO_SYLLABLE_TIER)
    return tier if tier and tier.is_labelled_at(speech.times[speech.weights > 0]).all() else None


def counted_syllables(recording: Recording) -> tuple[Sequence[Syllable], str]:
    """The syllables to count, and their source for the column `syllables_from`.

    The source is the first there is of: the user's syllable tier, a corrected `auto-syllables`, phones, and the signal.
    """
    speech = recording.speech
    vowels = vowels_of(speech.phones)
    if speech.given_tiers.syllables:
        return speech.syllables, "syllable tier"
    if (tier := written_tier(recording)) and tier.is_edited:
        spans = [Segment(*mark) for mark in recording.marks_of_voice(tier.tier).labelled]
        sonority = Sonority.measure(speech.times, speech.bands, speech.voiced)
        return syllables_from_tier(sonority, spans, vowels), "corrected tier"
    return (speech.syllables, "phones") if vowels else (recording.once(_detected_syllables), FROM_SIGNAL)


def _detected_syllables(speech: Speech) -> list[Syllable]:
    """Syllables from the signal: one for each vowel onset that the landmark network detects.

    The loudness peaks that the other analyses use miss a sixth of the syllables of English, which would show in a rate.
    """
    in_vowel, onset, _ = detected_landmarks(speech.signal, shipped_landmark_finder()).T
    onset = smooth(onset, 3)
    is_peak = (onset == windows(onset, _ONSET_FRAMES).max(axis=1)) & (onset >= _LEAST_ONSET)
    onsets = speech.times[is_peak].tolist()
    sonority = Sonority.measure(speech.times, speech.bands, speech.voiced)
    syllables = []
    for span, is_word in _spoken_spans(speech):
        inside = onsets[bisect_left(onsets, span.start - _EARLY) : bisect_left(onsets, span.end - _EARLY)]
        vowels = [_vowel(speech, in_vowel, max(a, span.start), b) for a, b in pairwise([*inside, span.end])]
        if vowels:
            cuts = [_quietest(speech, sonority, a.end, b.start) for a, b in pairwise(vowels)]
            edges = pairwise([span.start, *cuts, span.end])
            syllables += [sonority.syllable(Segment(*edge), vowel) for edge, vowel in zip(edges, vowels, strict=True)]
        elif is_word and (span.duration > LONGEST_CONSONANT or len(speech.trusted_frames(span.start, span.end))):
            syllables.append(sonority.syllable(span))
    return syllables


def _spoken_spans(speech: Speech) -> list[tuple[Segment, bool]]:
    """The speech between pauses and word edges, and whether each part is a word's."""
    edges = sorted({time for word in speech.words for time in (word.start, word.end)})
    starts = [word.start for word in speech.words]
    spans = []
    for run in gaps(speech.pauses, speech.start, speech.end):
        inner = edges[bisect_left(edges, run.start + FRAME_STEP) : bisect_left(edges, run.end - FRAME_STEP)]
        for start, end in pairwise([run.start, *inner, run.end]):
            before = bisect_left(starts, (start + end) / 2) - 1
            spans.append((Segment(start, end), before >= 0 and speech.words[before].end > (start + end) / 2))
    return spans


def _vowel(speech: Speech, in_vowel: FloatArray, onset: float, limit: float) -> Segment:
    """The vowel from `onset` until its probability `in_vowel` falls below a half, or until `limit`."""
    over = np.flatnonzero(in_vowel[speech.frames(onset, limit)][_SHORTEST_VOWEL:] < 0.5)
    return Segment(onset, min(onset + FRAME_STEP * (_SHORTEST_VOWEL + int(over[0])), limit) if len(over) else limit)


def _quietest(speech: Speech, sonority: Sonority, start: float, end: float) -> float:
    """The time of least sonority between two vowels, where the syllables are divided."""
    frames = speech.frames(start, end)
    return float(np.clip(speech.times[frames][np.argmin(sonority.level[frames])], start, end))
