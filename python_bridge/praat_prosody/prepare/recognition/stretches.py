"""Cutting speech into the stretches that Whisper hears at once. It is given no long silence, where it invents text."""

import numpy as np

from ...annotations.speakers import merge_spans
from ...arrays import FloatArray, Seconds, runs
from ...formats.audio.signal import FRAME_STEP, SAMPLE_RATE, Signal
from ...formats.tiers import Segment
from ...speech.voice_activity import detect_voice_activity

# In longer stretches, Whisper leaves out more.
LONGEST_STRETCH: Seconds = 20.0
# A longer pause always ends a stretch.
_LONGEST_PAUSE: Seconds = 1.5
# A sound that is shorter, or has less voice, is a click or a breath.
_SHORTEST_SPEECH, _LEAST_VOICE = 0.1, 0.05
# A stretch takes in this much of the pause on either side, where weak sounds may lie.
_MARGIN: Seconds = 0.3


class SpeechFinder:
    """Where a signal has speech, by the speech detector."""

    def __init__(self, signal: Signal) -> None:
        activity = detect_voice_activity(signal)
        self.signal, self._pause, self._voiced = signal, activity.pause, activity.voiced

    def stretches(self, turns: list[Segment]) -> list[Segment]:
        """The stretches with speech that lie in these turns."""
        found = []
        for turn in turns:
            frames = self._frames(turn)
            bursts = [
                Segment(self._time(frames.start + first), self._time(frames.start + stop))
                for first, stop in runs(self._pause[frames] < 0.5)
                if (stop - first) * FRAME_STEP >= _SHORTEST_SPEECH
            ]
            for speech in merge_spans(bursts, _LONGEST_PAUSE):
                if np.count_nonzero(self._voiced[self._frames(speech)] > 0.5) * FRAME_STEP >= _LEAST_VOICE:
                    start, end = max(speech.start - _MARGIN, turn.start), min(speech.end + _MARGIN, turn.end)
                    found += self._short_enough(Segment(start, end))
        return found

    def cut(self, stretch: Segment, earliest: Seconds, latest: Seconds) -> tuple[Segment, Segment]:
        """The stretch in two parts, which meet in the clearest pause between those two times."""
        frames = self._frames(Segment(earliest, latest))
        time = self._time(frames.start + int(np.argmax(np.convolve(self._pause[frames], np.hanning(61), "same"))))
        return Segment(stretch.start, time), Segment(time, stretch.end)

    def samples(self, stretch: Segment) -> FloatArray:
        """The sound of a stretch."""
        first, stop = (round((time - self.signal.start) * SAMPLE_RATE) for time in (stretch.start, stretch.end))
        return self.signal.excerpt(first, stop)

    def _short_enough(self, stretch: Segment) -> list[Segment]:
        parts = []
        while stretch.duration > LONGEST_STRETCH:
            latest = min(stretch.start + LONGEST_STRETCH, stretch.end - LONGEST_STRETCH / 5)
            part, stretch = self.cut(stretch, stretch.start + LONGEST_STRETCH / 3, latest)
            parts.append(part)
        return [*parts, stretch]

    def _frames(self, span: Segment) -> slice:
        first, stop = (max(round((time - self.signal.start) / FRAME_STEP), 0) for time in (span.start, span.end))
        return slice(first, stop)

    def _time(self, frame: int) -> Seconds:
        return self.signal.start + frame * FRAME_STEP
