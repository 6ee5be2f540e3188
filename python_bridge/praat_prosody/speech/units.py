"""The data that the speech analysis takes and gives. Times are seconds on the TextGrid's time axis."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..annotations.labels import is_pause
from ..arrays import BoolArray, FloatArray, IntArray, Seconds, runs
from ..formats.audio.signal import FRAME_STEP, Signal
from ..formats.tiers import Segment

# Differences of frame times often equal a threshold exactly. Adding this keeps rounding noise from deciding such ties,
# which would let a shift in time change the labels.
TIE = 1e-6
# From differences of ln F0 to semitones.
SEMITONES_PER_LOG = 12 / np.log(2)
# Less voiced speech than one short vowel holds no contour to analyse.
MIN_VOICED_FRAMES = 8
Value = TypeVar("Value")


@dataclass(frozen=True)
class Syllable:
    """A syllable with the landmarks that intonation is timed against. `stressed` is None where labels do not say."""

    start: Seconds
    end: Seconds
    vowel_onset: Seconds
    vowel_end: Seconds
    voicing_end: Seconds
    stressed: bool | None = None

    @property
    def duration(self) -> Seconds:
        return self.end - self.start


@dataclass(frozen=True)
class UnitTiers:
    """The labelled intervals of a user's tiers."""

    words: tuple[Segment, ...] = ()
    syllables: tuple[Segment, ...] = ()
    phones: tuple[Segment, ...] = ()

    @property
    def largest(self) -> tuple[Segment, ...]:
        """The words, or failing those the syllables, or else the phones."""
        return self.words or self.syllables or self.phones

    def without_pause_labels(self) -> "UnitTiers":
        """The same tiers without the intervals whose labels mark a pause."""
        return UnitTiers(*(tuple(unit for unit in units if not is_pause(unit.label)) for units in vars(self).values()))


@dataclass(frozen=True)
class TierMatch:
    """How well tiers and signal agree. `share` is None if there are no tiers."""

    share: float | None = None  # 0 to 1: the labelled speech, over all speech plus the words that lie on silence
    silent_labels: tuple[tuple[Segment, ...], ...] = ()  # runs of labels that lie on silence
    unlabelled: tuple[Segment, ...] = ()  # speech that the tiers leave out


@dataclass(frozen=True)
class StretchCondition:
    """The noise, echoes and music in a few seconds of a recording that hold speech."""

    span: Segment
    snr_db: float  # the speech's mean power over the background's
    clarity_db: float  # C50: the sound of the first 50 ms against the later echoes
    music: float  # the probability of music: its 80th percentile over the frames


@dataclass(frozen=True)
class Condition:
    """The quality of a recording, as `condition.measure_condition` finds it."""

    stretches: tuple[StretchCondition, ...]
    band_hz: tuple[float, float]  # the lower and upper edge of the long-term spectrum
    hum_hz: float | None  # the strongest steady tone
    hum_db: float | None  # all of them, relative to the loud vowels
    whispered: tuple[Segment, ...]
    masked: tuple[Segment, ...]  # by a noise that is louder than the speech

    @property
    def measures(self) -> dict[str, float | None]:
        """The columns for recordings.csv."""

        def median(values: Sequence[float]) -> float | None:
            return round(statistics.median(values), 1) if values else None

        return {
            "snr_db": median([stretch.snr_db for stretch in self.stretches]),
            "clarity_db": median([stretch.clarity_db for stretch in self.stretches]),
            "band_low_hz": self.band_hz[0],
            "band_high_hz": self.band_hz[1],
            "hum_hz": self.hum_hz,
            "hum_db": self.hum_db,
        }


@dataclass(frozen=True, eq=False)
class Speech:
    """A recording's shared analysis. Arrays have one row per frame, at `times`, every `FRAME_STEP`.

    The frames start at the first sample that is not digital silence, so tiers may reach beyond them.
    """

    signal: Signal
    times: FloatArray
    f0: FloatArray  # Hz, gross errors corrected; 0 where unvoiced
    log_f0: FloatArray  # ln Hz, microprosody removed, interpolated through every frame
    weights: FloatArray  # 0 to 1, from periodicity and intensity; 0 where unvoiced
    periodicity: FloatArray  # autocorrelation at the pitch period; 0 where unvoiced
    creak: BoolArray  # creaky voice, with an F0 or without
    disputed: BoolArray  # the two trackers found different F0s, or one of them found a clear F0 that was given up
    intensity: FloatArray  # of the voice alone, in dB relative to the speaker's loud vowels
    bands: FloatArray  # (frames, 3): the same in 100-300, 300-2300 and 2300-5000 Hz
    pause_probability: FloatArray  # the detector's probability of a pause
    pitch_method: str  # one of `PITCH_METHODS`
    pitch_floor: float  # Hz
    pitch_ceiling: float
    recorded_levels: FloatArray  # (frames, 4): intensity and bands with their noise and echoes
    condition: Condition
    silences: tuple[Segment, ...]  # pauses as the signal alone shows them, those at the two ends included
    # (frames, 2): SwiftF0's own F0 and confidence, for `repeats`. None with another tracker, and in a dialogue.
    neural_pitch: FloatArray | None = None
    is_mended: bool = False  # F0 is the tracker's, with some frames changed by the user
    # The rest depends on the tiers.
    in_turn: BoolArray | None = None  # the frames within the speaker's labels, if the tiers name other speakers too
    pauses: tuple[Segment, ...] = ()  # `silences`, with the tiers' exact times where the two agree
    syllables: tuple[Syllable, ...] = ()
    words: tuple[Segment, ...] = ()  # at the times when they are spoken; pauses left out
    labelled_words: tuple[Segment, ...] = ()  # the same words, at the user's times
    phones: tuple[Segment, ...] = ()
    given_tiers: UnitTiers = field(default_factory=UnitTiers)
    tier_match: TierMatch = field(default_factory=TierMatch)

    @property
    def start(self) -> Seconds:
        return self.signal.start

    @property
    def end(self) -> Seconds:
        return self.signal.end

    @cached_property
    def voiced(self) -> BoolArray:
        """Whether each frame has an F0."""
        return self.f0 > 0

    @cached_property
    def semitones(self) -> FloatArray:
        """`log_f0` in semitones re 1 Hz."""
        return self.log_f0 * SEMITONES_PER_LOG

    @cached_property
    def vowel_onsets(self) -> list[Seconds]:
        return [syllable.vowel_onset for syllable in self.syllables]

    @cached_property
    def parts(self) -> dict[Segment, "Speech"]:
        """The time ranges that have been cut out of it so far. Their arrays are views of its own."""
        return {}

    @cached_property
    def measured(self) -> dict[Callable[["Speech"], Any], Any]:
        """What `once` has worked out so far."""
        return {}

    def once(self, measure: Callable[["Speech"], Value]) -> Value:
        """`measure(self)`, worked out only for the first analysis that asks."""
        if measure not in self.measured:
            self.measured[measure] = measure(self)
        return self.measured[measure]

    @property
    def has_voice(self) -> bool:
        """Whether enough frames have a usable F0 to analyse a contour."""
        return int(np.count_nonzero(self.weights)) >= MIN_VOICED_FRAMES

    def frames(self, start: Seconds, end: Seconds) -> slice:
        """The frames from `start` up to `end`, or the nearest one if none lies there."""
        return frame_span(self.times, start, end)

    def near_turns(self, reach: int) -> BoolArray:
        """Whether each frame is within `reach` frames of the speaker's turns. Without other speakers, all are."""
        return np.ones(len(self.times), bool) if self.in_turn is None else widened(self.in_turn, reach)

    def f0_support(self, frames: slice) -> float:
        """From 0 to 1, how far a label can rest on the F0 of these frames.

        It is 1 if nearly all of their voice has a usable F0, and 0 if most of it is creaky or disputed.
        """
        is_doubtful = self.disputed[frames] | (self.creak[frames] & (self.weights[frames] == 0))
        voice = np.count_nonzero(is_doubtful | self.voiced[frames])
        return float(np.interp(np.count_nonzero(is_doubtful) / voice, (0.2, 0.9), (1.0, 0.0))) if voice else 0.0

    def trusted_frames(self, start: Seconds, end: Seconds, *, least_weight: float = 0.0) -> IntArray:
        """The indices of the frames from `start` to `end` whose F0 has more than this weight."""
        frames = self.frames(start, end)
        return frames.start + np.flatnonzero(self.weights[frames] > least_weight)


def widened(mask: BoolArray, reach: int) -> BoolArray:
    """The mask with each of its runs made longer by `reach` frames on either side."""
    wide = np.zeros(len(mask), bool)
    for first, stop in runs(mask):
        wide[max(first - reach, 0) : stop + reach] = True
    return wide


def frame_span(times: FloatArray, start: Seconds, end: Seconds) -> slice:
    """The frames from `start` up to `end`, or the nearest one if none lies there."""
    # The small margin keeps a boundary that falls on a frame from flipping with rounding noise.
    origin = float(times[0])
    first, stop = math.ceil((start - origin) / FRAME_STEP - 1e-4), math.ceil((end - origin) / FRAME_STEP - 1e-4)
    first = min(max(first, 0), len(times) - 1)
    return slice(first, min(max(stop, first + 1), len(times)))
