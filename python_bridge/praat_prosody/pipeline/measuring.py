"""Measuring a voice for a run, and measuring it again in the way of an earlier run."""

import functools
import weakref
from typing import Any

from ..arrays import Seconds
from ..corrections.recorded_tier import SAME_TIME, Origin
from ..formats.source import Source
from ..formats.tiers import Segment
from ..prepare.steps import STEPS
from ..speech.loading import Labelling, measure_recording, open_recording
from ..speech.recording import Recording
from .voices import VoiceChoice

# A phrase command, or an aligner's last word, may lie this far outside the speech that a run measured.
_OVERHANG = 1.0


def load_recording(source: Source, choice: VoiceChoice, labelling: Labelling) -> Recording:
    """Open the sound, prepare the tiers that were asked for, and measure the speech."""
    recording = _measured(source, choice, labelling, None)
    if choice.dialogue:
        choice.dialogue.turn_to(recording)
    return recording


def _measured(source: Source, choice: VoiceChoice, labelling: Labelling, measured_span: Segment | None) -> Recording:
    shared = choice.dialogue.shared if choice.dialogue else None
    opened = open_recording(source, choice.options, labelling, choice.recalled, measured_span, shared)
    opened.notices += choice.notices
    for step in STEPS:
        if step.run and step.is_wanted(choice.options):
            step.run(opened, choice.options)
    return measure_recording(opened)


class EarlierMeasurements:
    """Gives the recording as it was measured by the run that made a label, so that the label's row keeps its numbers.

    That run may have had another time range or pitch range. Without `measures_again`, the present measurements serve.
    """

    def __init__(
        self, recording: Recording, choice: VoiceChoice, labelling: Labelling, *, measures_again: bool
    ) -> None:
        self._measures_again = measures_again
        self._options, self._labelling, self._present = choice.options, labelling, recording
        # An outcome may hold on to this object, and must not keep all that the voices shared.
        self._dialogue = weakref.ref(choice.dialogue) if choice.dialogue else None
        self._known = [(recording.selection.measured_span, recording.selection.settings, recording)]

    def __call__(self, origin: Origin | None, time: Seconds) -> Recording:
        """The recording for the label at `time`, which `origin` made."""
        present = self._present
        if not self._measures_again:
            return present
        if origin is None or not origin.measured_span.start - _OVERHANG <= time <= origin.measured_span.end + _OVERHANG:
            return present
        for measured_span, settings, recording in self._known:
            is_same_time = (
                abs(measured_span.start - origin.measured_span.start)
                + abs(measured_span.end - origin.measured_span.end)
                < SAME_TIME
            )
            if is_same_time and settings == origin.settings:
                return recording
        start, end = max(origin.span.start, present.sound.start), min(origin.span.end, present.sound.end)
        if end - start < 0.001:
            return present
        recalled = {**origin.settings, **({"channel": origin.voice.channel} if origin.voice.channel else {})}
        options = self._options.with_changes(start_time=start, end_time=end)
        choice = VoiceChoice(options, recalled, dialogue=self._dialogue() if self._dialogue else None)
        recording = _measured(present.source, choice, self._labelling, origin.measured_span)
        self._known.append((origin.measured_span, origin.settings, recording))
        return recording


def one_thread() -> Any:
    """A context in which NumPy uses one thread.

    The matrices are small, so more threads only cost time, and would let sums depend on the machine's load.
    """
    return _thread_pools().limit(limits=1)


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
