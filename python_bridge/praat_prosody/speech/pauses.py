"""Pauses, from the signal or from a tier, and the stretches of speech between them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import attrgetter

from ..arrays import BoolArray, FloatArray, Seconds, runs
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .units import TIE, Speech, frame_span

# The detector tells pauses from stop closures only from this length on.
SHORTEST_DETECTED_PAUSE = 0.09
# A gap in a tier with this many seconds of loud voice in it is speech that was left unlabelled.
UNLABELLED_VOICE = 0.15
# Shorter gaps, such as stop closures, do not interrupt the melody.
SHORTEST_MELODY_PAUSE = 0.15
_START, _END = attrgetter("start"), attrgetter("end")


def find_silences(times: FloatArray, is_pause: BoolArray, end: Seconds) -> list[Segment]:
    """The runs of pause frames as times, those before the first and after the last speech included.

    `is_pause` has a value for each of the frame `times`, and `end` is the end of the sound.
    """
    silences = []
    for first, stop in runs(is_pause):
        start = float(times[0] if first == 0 else times[first] - FRAME_STEP / 2)
        finish = end if stop == len(times) else float(times[stop - 1] + FRAME_STEP / 2)
        is_at_edge = first == 0 or stop == len(times)
        shortest = 2 * FRAME_STEP if is_at_edge else SHORTEST_DETECTED_PAUSE
        if finish - start >= shortest - TIE:
            silences.append(Segment(start, finish))
    return silences


def gaps(units: Sequence[Segment], start: Seconds, end: Seconds) -> list[Segment]:
    """What a tier's words, syllables or phones leave uncovered between `start` and `end`."""
    starts = [start, *(unit.end for unit in units)]
    ends = [*(unit.start for unit in units), end]
    spans = [(max(a, start), min(b, end)) for a, b in zip(starts, ends, strict=True)]
    return [Segment(a, b) for a, b in spans if b - a > FRAME_STEP / 2]


def holds_speech(gap: Segment, times: FloatArray, weights: FloatArray) -> bool:
    """Whether a gap in a tier holds more than `UNLABELLED_VOICE` of reliable F0, by the frames' `weights`."""
    loud_voice = weights[frame_span(times, gap.start, gap.end)] > 0.5
    return int(loud_voice.sum()) * FRAME_STEP > UNLABELLED_VOICE


def within(segments: Sequence[Segment], span: Segment) -> list[Segment]:
    """The parts of `segments`, which are in order and do not overlap, that lie in `span`."""
    first = bisect_right(segments, span.start, key=_END)
    stop = bisect_left(segments, span.end, first, key=_START)
    return [Segment(max(s.start, span.start), min(s.end, span.end), s.label) for s in segments[first:stop]]


def frame_runs(times: FloatArray, mask: BoolArray) -> list[Segment]:
    """The stretches of time in which `mask` holds."""
    return [Segment(float(times[a]) - FRAME_STEP / 2, float(times[b - 1]) + FRAME_STEP / 2) for a, b in runs(mask)]


def speech_stretches(speech: Speech) -> list[Segment]:
    """The speech between the pauses that interrupt the melody: the longer ones, and those at the two ends."""
    margin = 0.011
    pauses = [
        pause
        for pause in speech.pauses
        if pause.duration >= SHORTEST_MELODY_PAUSE - TIE
        or pause.start <= speech.start + margin
        or pause.end >= speech.end - margin
    ]
    return gaps(pauses, speech.start, speech.end)
