"""Changing the timing of real speech: shorter pauses, longer stop closures, and another speed.

The open recordings mark breaks only where the speaker paused. With the pause cut away, the lengthening, the boundary
tone and the reset remain, and a model can learn them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import soxr

from praat_prosody.arrays import FloatArray, Seconds, smooth
from praat_prosody.formats.audio.signal import SAMPLE_RATE, Signal
from praat_prosody.formats.tiers import Segment

# The shares of pauses that are removed and that are cut to under `SHORT_PAUSE`.
REMOVED = 0.35
SHORTENED = 0.35
SHORT_PAUSE = 0.15
LONGER_CLOSURE = 0.09
_FADE = 80  # samples


@dataclass(frozen=True)
class Spliced:
    """A changed signal. Each of the `old_times` of the original is now at the matching one of `new_times`."""

    signal: Signal
    old_times: FloatArray
    new_times: FloatArray

    def moved(self, segments: Sequence[Segment]) -> list[Segment]:
        """Segments of the original, at their times in the changed signal."""
        edges = np.interp([(s.start, s.end) for s in segments], self.old_times, self.new_times).round(6).tolist()
        return [Segment(start, end, s.label) for (start, end), s in zip(edges, segments, strict=True)]


def shorten_pauses(signal: Signal, pauses: Sequence[Segment], random: np.random.Generator) -> Spliced:
    """Remove some of the `pauses` and shorten others, at random, with a cross-fade at each cut."""
    samples, keep = signal.samples.copy(), np.ones(len(signal.samples), bool)
    old: list[Seconds] = [signal.start]
    new: list[Seconds] = [signal.start]
    for pause in pauses:
        draw = random.random()
        if draw >= REMOVED + SHORTENED:
            length = 9.0  # longer than the pause, which therefore stays
        elif draw >= REMOVED:
            length = random.uniform(0.01, SHORT_PAUSE)
        else:
            length = 0.0
        if length < pause.duration:
            first, stop = (
                round((t - signal.start) * SAMPLE_RATE) for t in (pause.start + length / 2, pause.end - length / 2)
            )
            keep[first:stop] = False
            if first >= _FADE and stop > first + _FADE:
                fade = np.linspace(0, 1, _FADE)
                samples[first - _FADE : first] += fade * (samples[stop - _FADE : stop] - samples[first - _FADE : first])
            start = pause.start - (old[-1] - new[-1])
            old += [pause.start, pause.end]
            new += [start, start + length]
    old, new = [*old, old[-1] + 1e3], [*new, new[-1] + 1e3]
    return Spliced(Signal(samples[keep], signal.start), np.array(old), np.array(new))


def lengthen_closures(signal: Signal, stops: Sequence[Segment], random: np.random.Generator) -> Spliced:
    """Put up to `LONGER_CLOSURE` of silence into each stop, at its quietest moment."""
    places, lengths = [], []
    for stop in stops:
        first, last = (round((t - signal.start) * SAMPLE_RATE) for t in (stop.start, stop.end))
        places.append(first + int(np.argmin(smooth(signal.samples[first:last] ** 2, 161))))
        lengths.append(round(random.uniform(0.02, LONGER_CLOSURE) * SAMPLE_RATE))
    samples = np.insert(signal.samples, np.repeat(places, lengths), 0)
    old = np.array([0, *(place + side for place in places for side in (0, 1)), 1e8])
    added = np.repeat(np.cumsum([0, *lengths]), 2)
    return Spliced(
        Signal(samples, signal.start), signal.start + old / SAMPLE_RATE, signal.start + (old + added) / SAMPLE_RATE
    )


def at_speed(signal: Signal, speed: float) -> Spliced:
    """The signal played `speed` times as fast. Played faster, a voice is also higher and its vocal tract shorter."""
    rate = round(SAMPLE_RATE * speed, -2)
    old = np.array([0.0, 1e3])
    faster = Signal(soxr.resample(signal.samples, rate, SAMPLE_RATE, "MQ"), signal.start)
    return Spliced(faster, signal.start + old, signal.start + old * SAMPLE_RATE / rate)
