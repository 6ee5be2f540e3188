"""How the melody of a phrase ends: its last rise, whether that is heard as one, and how much F0 there is to tell."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, IntArray, Seconds, quantile
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .units import Speech

# The speaker's range is that of this many seconds each way, and at least this many semitones.
RANGE_REACH, LEAST_RANGE = 8.0, 3.0
# The semitones that a last rise needs, by the height at which it ends. A voice that fades at the bottom of its range
# often slips up by 3 or 4 semitones, and is still heard as low. High in the range, the least rise is heard.
NEEDED_RISE = {0.0: 5.5, 0.3: 4.0, 0.7: 0.8}
# What its level in dB adds to the log odds of a rise. A speaker who means to rise does not let the voice fade.
LEVEL_ODDS = {-19.0: -1.5, -7.0: 1.5}
# If the voice goes on without F0 for the first of these, the ending starts to be in doubt. At the second it is unknown.
MISSING_SECONDS = (0.04, 0.2)
# If so many last frames weigh only the first of these in all, the ending is half in doubt; at the second, no longer.
_LAST_FRAMES, LAST_WEIGHT = 24, (1.0, 3.0)
# The last frames, as long as they weigh less than this in all, are too faint to go by.
_FADING_WEIGHT = 0.2
# As the voice stops, it may sag for this many frames, by these semitones and this share of the rise before.
_SAGGING_FRAMES, _SAG_SEMITONES, _SAG_SHARE = 7, 0.6, 0.25
# A last rise lasts at most this many frames.
_LONGEST_RISE = 45
# Voice that comes back this many semitones higher at the very end, does not go on rising, and never has this weight,
# is frication. After twice that jump it is no voice, whatever its weight; nor are one or two frames after half of it.
STRAY_JUMP, STRAY_WEIGHT = 10.0, 0.5
# A rise starts after the last fall of this many semitones.
_LEAST_FALL = 0.5
# A frame of speech that is louder than this, in dB relative to the loud vowels in 300 to 2300 Hz, should have an F0.
_SONORANT_DB = -16.0


@dataclass(frozen=True)
class Ending:
    """The last rise of a phrase, from its `turn` to its `top`. If the phrase ends in a fall, both are at its end."""

    turn: Seconds
    top: Seconds
    rise: float  # semitones
    height: float  # of the top: 0 at the 10th percentile of the speaker's F0, and 1 at the 90th
    level_db: float  # of the last 0.1 s of the rise, relative to the loud vowels
    over_peak: float  # semitones from the phrase's highest F0 before the turn up to the top
    # From 0 to 1. It is low if the last F0 is disputed, or if the voice goes on after it with none.
    support: float
    falls_into_creak: bool  # the voice goes on after its last usable F0, in creak that has a lower one

    @property
    def rise_odds(self) -> float:
        """The log odds, from -4 to 4, that the phrase is heard to end in a rise."""
        if self.falls_into_creak:
            return -4.0
        needed = np.interp(self.height, list(NEEDED_RISE), list(NEEDED_RISE.values()))
        of_size = 3 * np.log((self.rise + 0.3) / (needed + 0.3))
        return float(np.clip(of_size + np.interp(self.level_db, list(LEVEL_ODDS), list(LEVEL_ODDS.values())), -4, 4))


def measure_ending(speech: Speech, span: Segment) -> Ending | None:
    """The ending of the phrase in `span`; None if it has too little F0. Frames in creak do not count."""
    frames = speech.frames(span.start, without_stray_ending(speech, span).end)
    weights, times = speech.weights[frames], speech.times[frames]
    weight_left = np.cumsum(weights[::-1])[::-1]
    usable = np.flatnonzero((weights > 0) & (weight_left > _FADING_WEIGHT))
    if len(usable) < 3:
        return None
    contour = speech.semitones[frames]
    last = usable[usable > usable[-1] - _SAGGING_FRAMES]
    top = int(last[np.argmax(contour[last])])
    turn = _start_of_rise(contour, usable[(usable <= top) & (usable > top - _LONGEST_RISE)])
    # A drop at the very end is a fall, unless it is small beside the rise before it.
    if contour[top] - contour[usable[-1]] > _SAG_SEMITONES + _SAG_SHARE * (contour[top] - contour[turn]):
        top = turn = int(usable[-1])

    frames = speech.frames(span.start, span.end)
    after = slice(frames.start + usable[-1] + 1, frames.stop)
    is_vowel_like = (
        ~speech.voiced[after]
        & (speech.bands[after, 1] > _SONORANT_DB)
        & (speech.bands[after, 1] > speech.bands[after, 2] + 6)
    )
    is_slow_creak = speech.creak[after] & speech.voiced[after] & ~speech.disputed[after]
    is_missing = (speech.creak[after] | speech.disputed[after] | is_vowel_like) & ~is_slow_creak
    support = min(
        0.0 if _has_word_without_f0(speech, float(times[usable[-1]]), span.end) else 1.0,
        np.interp(FRAME_STEP * np.count_nonzero(is_missing), MISSING_SECONDS, (1.0, 0.0)),
        np.interp(weights[max(usable[-1] - _LAST_FRAMES, 0) : usable[-1] + 1].sum(), LAST_WEIGHT, (0.5, 1.0)),
        speech.f0_support(slice(frames.start + max(usable[-1] - _SAGGING_FRAMES, 0), frames.start + usable[-1] + 1)),
    )
    return Ending(
        turn=float(times[turn]),
        top=float(times[top]),
        rise=float(contour[top] - contour[turn]),
        height=height_in_range(speech, float(contour[top]), float(times[top])),
        level_db=float(speech.intensity[frames][max(turn, top - 10) : top + 1].mean()),
        over_peak=float(contour[top] - contour[usable[usable <= turn]].max()),
        support=float(support),
        falls_into_creak=bool(np.count_nonzero(is_slow_creak) >= 3),
    )


def _has_word_without_f0(speech: Speech, start: Seconds, end: Seconds) -> bool:
    """Whether the first word after `start` begins by about `end`, and has no F0. It may be whispered, or lost."""
    words = speech.labelled_words
    following = bisect_left(words, start - 2 * FRAME_STEP, key=lambda word: word.start)
    return any(
        word.start < end + 3 * FRAME_STEP
        for word in words[following : following + 1]
        if np.count_nonzero(speech.voiced[speech.frames(word.start, word.end)]) < 3
    )


def without_stray_ending(speech: Speech, span: Segment) -> Segment:
    """The span without a last piece of voice that is only frication; see `STRAY_JUMP`."""
    trusted = speech.trusted_frames(span.start, span.end)
    piece_starts = np.flatnonzero(np.diff(trusted) > 3) + 1
    if len(piece_starts) == 0:
        return span
    rest, last = np.split(trusted, piece_starts[-1:])
    pitch = speech.semitones[last]
    jump = quantile(pitch, 0.5) - speech.semitones[rest[-1]]
    is_stray = pitch[-1] - pitch[0] < 1.5 and jump > STRAY_JUMP * (
        1 if speech.weights[last].max() < STRAY_WEIGHT else 2
    )
    is_stray = is_stray or (len(last) < 3 and jump > STRAY_JUMP / 2)
    return Segment(span.start, float(speech.times[rest[-1]]) + FRAME_STEP / 2) if is_stray else span


def height_in_range(speech: Speech, semitones: float, time: Seconds) -> float:
    """An F0's place in the speaker's range around this time: 0 at the 10th percentile, and 1 at the 90th."""
    around = speech.trusted_frames(time - RANGE_REACH, time + RANGE_REACH)
    around = around[np.argsort(speech.semitones[around])]
    shares = np.cumsum(np.sqrt(speech.weights[around]))
    low, high = np.interp([0.1, 0.9], shares / shares[-1], speech.semitones[around])
    return float(0.5 + (semitones - (low + high) / 2) / max(high - low, LEAST_RANGE))


def _start_of_rise(contour: FloatArray, frames: IntArray) -> int:
    """The lowest of the `frames`, going back from their last one until the contour has been `_LEAST_FALL` higher."""
    backwards = contour[frames[::-1]]
    falls = np.flatnonzero(backwards - np.minimum.accumulate(backwards) > _LEAST_FALL)
    return int(frames[::-1][np.argmin(backwards[: falls[0] if len(falls) else None])])
