"""Pauses, from the signal or from a tier."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from ..arrays import BoolArray, FloatArray, Seconds, runs
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .units import TIE, Speech, frame_span

# The detector tells pauses from stop closures only from this length on.
SHORTEST_HEARD_PAUSE = 0.09
# A gap in a tier with this much loud voice in it is speech that was left unlabelled.
UNLABELLED_VOICE = 0.15


def find_silences(times: FloatArray, is_pause: BoolArray, end: Seconds) -> list[Segment]:
    """The runs of pause frames as times, those before the first and after the last speech included."""
    silences = []
    for first, stop in runs(is_pause):
        start = float(times[0] if first == 0 else times[first] - FRAME_STEP / 2)
        finish = end if stop == len(times) else float(times[stop - 1] + FRAME_STEP / 2)
        if finish - start >= (2 * FRAME_STEP if first == 0 or stop == len(times) else SHORTEST_HEARD_PAUSE) - TIE:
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
    """The parts of `segments`, which are in order and do not overlap, that lie in `span`."""
    first = bisect_right(segments, span.start, key=lambda segment: segment.end)
    stop = bisect_left(segments, span.end, key=lambda segment: segment.start)
    return [Segment(max(s.start, span.start), min(s.end, span.end), s.label) for s in segments[first:stop]]


def frame_runs(times: FloatArray, mask: BoolArray) -> list[Segment]:
    """The stretches of time in which `mask` holds."""
    return [Segment(float(times[a]) - FRAME_STEP / 2, float(times[b - 1]) + FRAME_STEP / 2) for a, b in runs(mask)]


# Shorter gaps, such as stop closures, do not interrupt the melody.
SHORTEST_MELODY_PAUSE = 0.15


def speech_stretches(speech: Speech) -> list[Segment]:
    """The speech between the pauses."""
    margin = 0.011
    pauses = [
        p
        for p in speech.pauses
        if p.duration >= SHORTEST_MELODY_PAUSE - TIE or p.start <= speech.start + margin or p.end >= speech.end - margin
    ]
    return gaps(pauses, speech.start, speech.end)
