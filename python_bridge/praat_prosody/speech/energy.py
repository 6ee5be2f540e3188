"""Intensity, overall and in three bands, and relative to the speaker's loud vowels."""

from collections.abc import Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray, quantile
from ..formats.audio.signal import SAMPLE_RATE, Signal
from ..formats.tiers import Segment
from .units import frame_span

# § Intensity, overall and in three bands.


# The nasal, sonorant and fricative bands of the Erlangen prosody front end.
BANDS_HZ = ((100, 300), (300, 2300), (2300, 5000))
# Overall intensity skips rumble, and stops where 8 kHz audio does, so that the sample rate does not change it.
OVERALL_HZ = (70, 3700)
FLOOR_DB = -70.0
_WINDOW = 512
_BLOCK = 500
# What `band_levels` gives, before it takes the logarithm, for a signal whose mean square is 1.
LEVEL_OF_UNIT_POWER = 3 / 16 * _WINDOW**2


def band_levels(signal: Signal) -> FloatArray:
    """As (frames, 4), in dB: the overall intensity, then that of each band."""
    frequencies = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE)
    selection = np.array([(frequencies >= low) & (frequencies < high) for low, high in (OVERALL_HZ, *BANDS_HZ)], float)
    taper = np.hanning(_WINDOW)
    power = np.empty((signal.frame_count, len(selection)))
    for first in range(0, len(power), _BLOCK):
        stop = min(first + _BLOCK, len(power))
        spectra = np.fft.rfft(signal.windows(first, stop, _WINDOW) * taper)
        power[first:stop] = (spectra.real**2 + spectra.imag**2) @ selection.T
    return 10 * np.log10(power + 1e-20)


def relative_levels(levels: FloatArray, loud: float) -> FloatArray:
    """`band_levels` in dB relative to `loud`, the level of the loud vowels."""
    return np.maximum(levels - loud, FLOOR_DB)


def loud_level(decibels: FloatArray) -> float:
    """The level of loud vowels, whatever share of the recording is silence and however loud a stray click."""
    tenth_loudest = np.sort(decibels)[-min(10, len(decibels))]
    return max(quantile(decibels[decibels > tenth_loudest - 30], 0.9), -100.0)


# § Levels relative to each speaker's own loud vowels, so that a soft voice beside a loud one is a voice too.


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
