"""A recording measured again with its frames elsewhere, so that an analysis can average over where they fall."""

from dataclasses import replace

from .. import progress
from ..formats.audio.signal import SAMPLE_RATE, Signal
from .loading import USER_PITCH
from .measuring import analyse_speech
from .recording import Recording
from .units import Speech

# The frames of each further measurement start this many samples later. With the first, they lie evenly over our frame
# of 10 ms and the accent network's step of 20 ms, and nearly so over SwiftF0's frame of 16 ms.
SHIFTS = (107, 213)


def measurements_of(recording: Recording) -> list[Recording]:
    """The recording itself, and then measured again at each of the `SHIFTS`.

    There are no further ones if the user gave the F0, or in a dialogue, where each speaker's would cost the whole time.
    """
    selection = recording.selection
    if USER_PITCH in selection.settings or selection.has_other_speakers or not recording.speech.has_voice:
        return [recording]
    repeats = recording.once(_no_repeats_yet)
    if not repeats:
        repeats += [replace(recording, speech=_shifted(recording, shift), _measured={}) for shift in SHIFTS]
    return [recording, *(repeat for repeat in repeats if repeat.speech.has_voice and repeat.speech.syllables)]


def _no_repeats_yet(speech: Speech) -> list[Recording]:
    """The list in which a recording keeps its further measurements."""
    return []


def _shifted(recording: Recording, shift: int) -> Speech:
    speech = recording.speech
    signal, tiers = speech.signal, speech.given_tiers
    with progress.report_to(None):
        return analyse_speech(
            Signal(signal.samples[shift:], signal.start + shift / SAMPLE_RATE, signal.channel),
            replace(recording.options, pitch_method=speech.pitch_method),
            words=tiers.words,
            syllables=tiers.syllables,
            phones=tiers.phones,
            only_labelled=recording.options.speaker is not None,
        )
