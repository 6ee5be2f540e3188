"""The F0 frames that the measures rest on, and the distribution of a voice's F0."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...arrays import BoolArray, FloatArray, IntArray, Seconds
from ...formats.tiers import Segment
from ...speech.loading import USER_PITCH
from ...speech.recording import Recording

# A frame with less weight is faint, hardly periodic, or perturbed by a consonant.
RELIABLE_WEIGHT = 0.2
# From this weight on a frame is clear.
CLEAR_WEIGHT = 0.55
# F0 is interpolated across a voiceless gap of at most this length, and held for this long beyond the voice.
LONGEST_GAP: Seconds = 0.3
LONGEST_HOLD: Seconds = 0.015


def semitones(hertz: FloatArray | float, reference_hz: float) -> FloatArray:
    """The distance of each F0 from `reference_hz`, in semitones."""
    return 12 * np.log2(np.asarray(hertz) / reference_hz)


@dataclass(frozen=True, eq=False, repr=False)
class ReliablePitch:
    """The reliably voiced frames with their F0 as tracked, and the silences, which are never interpolated."""

    times: FloatArray
    hertz: FloatArray
    clarity: FloatArray  # from 0 for a frame that is barely reliable to 1 for a clear one
    pauses: tuple[Segment, ...]

    @classmethod
    def of(cls, recording: Recording) -> "ReliablePitch":
        """Those of a recording. If the user supplied a pitch track of their own, all its voiced frames count."""
        speech = recording.speech
        is_users = USER_PITCH in recording.selection.settings and not speech.is_mended
        weights = 1.0 * speech.voiced if is_users else speech.weights
        is_reliable = weights > RELIABLE_WEIGHT
        clarity = np.interp(weights[is_reliable], (RELIABLE_WEIGHT, CLEAR_WEIGHT), (0.0, 1.0))
        return cls(speech.times[is_reliable], speech.f0[is_reliable], clarity, speech.silences)

    def frames(self, span: Segment) -> IntArray:
        """The indices of the frames from the start of `span` up to its end."""
        return np.arange(*np.searchsorted(self.times, [span.start - 1e-6, span.end - 1e-6]))

    def at(self, times: FloatArray) -> tuple[FloatArray, BoolArray]:
        """For each time: F0 in Hz, or NaN if it cannot be known; and whether it is measured, not interpolated."""
        if len(self.times) == 0:
            return np.full(len(times), np.nan), np.zeros(len(times), bool)
        padded = np.concatenate([[-np.inf], self.times, [np.inf]])
        following = np.searchsorted(padded, times)
        before, after = padded[following - 1], padded[following]
        is_measured = np.minimum(times - before, after - times) <= LONGEST_HOLD
        # A time lies in a pause if an odd number of the pauses' edges come before it.
        pause_edges = [edge for pause in self.pauses for edge in (pause.start, pause.end)]
        is_paused = np.searchsorted(pause_edges, times) % 2 == 1
        is_bridged = (after - before <= LONGEST_GAP) & ~is_paused
        nearest = np.where(times - before <= after - times, before, after)
        hertz = np.exp(np.interp(np.where(is_bridged, times, nearest), self.times, np.log(self.hertz)))
        return np.where(is_measured | is_bridged, hertz, np.nan), is_measured


@dataclass(frozen=True)
class Distribution:
    """How many frames have each F0, in cents above 1 Hz. Those of several recordings can be added."""

    counts: Counter[int]

    @classmethod
    def of(cls, hertz: FloatArray) -> "Distribution":
        """Count these F0 values, each rounded to a whole cent."""
        return cls(Counter(np.rint(100 * semitones(hertz, 1.0)).astype(int).tolist()))

    def quantile_hz(self, share: float) -> float:
        """The F0 below which this share of the frames lies; NaN if there are none."""
        return float(2 ** (np.quantile(self._cents, share) / 1200)) if self.counts else np.nan

    @property
    def mean_hz(self) -> float:
        """The arithmetic mean in Hz; NaN if there are no frames."""
        return float(np.mean(2 ** (self._cents / 1200))) if self.counts else np.nan

    @property
    def deviation_st(self) -> float:
        """The sample standard deviation in semitones; NaN with fewer than two frames."""
        return float(np.std(self._cents, ddof=1) / 100) if self.counts.total() > 1 else np.nan

    @property
    def _cents(self) -> IntArray:
        return np.repeat(list(self.counts), list(self.counts.values()))
