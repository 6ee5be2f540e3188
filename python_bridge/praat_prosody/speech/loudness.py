"""Levels relative to each speaker's own loud vowels, so that a soft voice beside a loud one is a voice too."""

from collections.abc import Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray
from ..formats.tiers import Segment
from .units import frame_span

# A phrase may lie this far below the recording's loud vowels, in dB, before it is lifted.
USUAL_SOFTNESS = 9.0
# A voice further below than this is in the background.
SOFTEST_SPEAKER = 30.0
# Less voice than this, in frames, does not show a speaker's level.
LEAST_VOICE = 35


def lift_of_soft_speech(
    times: FloatArray, intensity: FloatArray, voiced: BoolArray, spoken: Sequence[Segment]
) -> FloatArray:
    """The dB to add at each frame. `spoken` is the speech between the pauses."""
    lift = np.zeros(len(times))
    for span in spoken:
        frames = frame_span(times, span.start, span.end)
        vowels = intensity[frames][voiced[frames]]
        if len(vowels) >= LEAST_VOICE:
            softness = -np.sort(vowels)[len(vowels) * 9 // 10]
            lift[frames] = softness - USUAL_SOFTNESS / 2 if USUAL_SOFTNESS < softness < SOFTEST_SPEAKER else 0.0
    return lift
