"""A recording measured again with its frames elsewhere, so that an analysis can average over where they fall."""

from dataclasses import replace

import numpy as np

from .. import progress
from ..formats.audio.signal import FRAME_STEP, SAMPLE_RATE, Signal
from .loading import USER_PITCH
from .measuring import analyse_speech
from .neural_pitch import resampled
from .recording import Recording
from .units import Speech

# The frames of each further measurement start this many samples later. The first of them lie half way between our
# frames of 10 ms. All together lie evenly over those, and nearly so over the accent network's steps of 20 ms.
SHIFTS = (80, 200, 280)
# Each takes about 3 MB a minute, so a recording of more seconds than this has none.
_LONGEST = 900.0


def measurements_of(recording: Recording, *, repeats: int = len(SHIFTS)) -> list[Recording]:
    """The recording itself, and then measured again at this many of the `SHIFTS`.

    There are no further ones if the user gave the F0, or in a dialogue, where each speaker's would cost the whole time.
    Nor are there any of a recording over `_LONGEST` seconds.
    """
    selection = recording.selection
    if USER_PITCH in selection.settings or selection.has_other_speakers or not recording.speech.has_voice:
        return [recording]
    if FRAME_STEP * len(recording.speech.times) > _LONGEST:
        return [recording]
    known = recording.once(_no_repeats_yet)
    known += [_shifted(recording, shift) for shift in SHIFTS[len(known) : repeats]]
    usable = [speech for speech in known[:repeats] if speech.has_voice and speech.syllables]
    return [recording, *(replace(recording, speech=speech) for speech in usable)]


def _no_repeats_yet(speech: Speech) -> list[Speech]:
    """The list in which a recording keeps its further measurements."""
    return []


def _shifted(recording: Recording, shift: int) -> Speech:
    """The speech without its first `shift` samples. SwiftF0 is not run again, since its frames matter little."""
    speech = recording.speech
    tiers, neural = speech.given_tiers, speech.neural_pitch
    signal = Signal(speech.signal.samples[shift:], speech.start + shift / SAMPLE_RATE, speech.signal.channel)
    times = signal.start + FRAME_STEP * np.arange(signal.frame_count)
    with progress.report_to(None):
        return analyse_speech(
            signal,
            replace(recording.options, pitch_method=speech.pitch_method),
            words=tiers.words,
            syllables=tiers.syllables,
            phones=tiers.phones,
            only_labelled=recording.options.speaker is not None,
            neural_pitch=None if neural is None else resampled(neural, speech.times, times),
        )
