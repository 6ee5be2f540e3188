"""Pauses, from the signal or from a tier."""

from collections.abc import Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray, Seconds, runs
from ..formats.signal import FRAME_STEP
from ..formats.tiers import Segment
from .units import TIE, frame_span

# Shorter silences inside speech are mostly stop closures.
SHORTEST_SILENCE = 0.13
# Unvoiced sound below this level between two silences is a breath or a click, and part of the pause.
BREATH_DB = -24.0
# A gap in a tier with this much loud voice in it is speech that was left unlabelled.
UNLABELLED_VOICE = 0.15


def find_silences(times: FloatArray, intensity: FloatArray, voiced: BoolArray, end: Seconds) -> list[Segment]:
    """Pauses in the signal, those before the first and after the last speech included."""
    if not voiced.any():
        return [Segment(float(times[0]), end)]
    noise = float(np.percentile(intensity, 3))
    threshold = float(np.clip(noise + 7, -36, -20))
    silences = []
    for first, stop in runs(~voiced & (intensity < max(BREATH_DB, threshold))):
        quiet = first + np.flatnonzero(intensity[first:stop] < threshold)
        if len(quiet) == 0:
            continue
        start = float(times[0] if first == 0 else times[quiet[0]] - FRAME_STEP / 2)
        finish = end if stop == len(times) else float(times[quiet[-1]] + FRAME_STEP / 2)
        if finish - start >= (2 * FRAME_STEP if first == 0 or stop == len(times) else SHORTEST_SILENCE) - TIE:
            silences.append(Segment(start, finish))
    return silences


def gaps(units: Sequence[Segment], start: Seconds, end: Seconds) -> list[Segment]:
    """What a tier's words, syllables or phones leave uncovered between `start` and `end`."""
    starts, ends = [start, *(unit.end for unit in units)], [*(unit.start for unit in units), end]
    spans = [(max(a, start), min(b, end)) for a, b in zip(starts, ends, strict=True)]
    return [Segment(a, b) for a, b in spans if b - a > FRAME_STEP / 2]


def holds_speech(gap: Segment, times: FloatArray, weights: FloatArray) -> bool:
    loud_voice = weights[frame_span(times, gap.start, gap.end)] > 0.5
    return int(loud_voice.sum()) * FRAME_STEP > UNLABELLED_VOICE


def within(segments: Sequence[Segment], span: Segment) -> list[Segment]:
    """The parts of `segments` that lie in `span`."""
    return [
        Segment(max(s.start, span.start), min(s.end, span.end), s.label)
        for s in segments
        if s.end > span.start and s.start < span.end
    ]
