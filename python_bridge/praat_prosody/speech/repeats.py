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
from .voice_activity import VoiceActivity

# The frames of each further measurement start this many samples later. The first of them lie half way between our
# frames of 10 ms. All together lie evenly over those, and nearly so over the accent network's steps of 20 ms.
SHIFTS = (80, 200, 280)


def measurements_of(recording: Recording, *, repeats: int = len(SHIFTS)) -> list[Recording]:
    """The recording itself, and then measured again at this many of the `SHIFTS`.

    There are no further ones if the user gave the F0, or in a dialogue, where each speaker's would cost the whole time.
    Nor are there any of a recording over `LONGEST_REPEATED` seconds.
    """
    activity = recording.activity
    if USER_PITCH in recording.selection.settings or activity is None or not recording.speech.has_voice:
        return [recording]
    known = recording.once(_no_repeats_yet)
    known += [_shifted(recording, activity, shift) for shift in SHIFTS[len(known) : repeats]]
    usable = [speech for speech in known[:repeats] if speech.has_voice and speech.syllables]
    return [recording, *(replace(recording, speech=speech) for speech in usable)]


def _no_repeats_yet(speech: Speech) -> list[Speech]:
    """The list in which a recording keeps its further measurements."""
    return []


def _shifted(recording: Recording, activity: VoiceActivity, shift: int) -> Speech:
    """The speech without its first `shift` samples.

    The speech detector and SwiftF0 are not run again, since it matters little where their frames fall. It does matter
    for autocorrelation.
    """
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
            activity=activity.shifted(shift, len(times)),
            neural_pitch=None if neural is None else resampled(neural, speech.times, times),
        )
