"""Intensity, overall and in three bands.

Levels are made relative to each speaker's loud vowels, so that a soft voice beside a loud one counts as a voice too.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray, quantile
from ..formats.audio.signal import SAMPLE_RATE, Signal
from ..formats.tiers import Segment
from .units import frame_span

# The nasal, sonorant and fricative bands of the Erlangen prosody front end.
BANDS_HZ = ((100, 300), (300, 2300), (2300, 5000))
# Overall intensity skips rumble, and stops where 8 kHz audio does, so that the sample rate does not change it.
OVERALL_HZ = (70, 3700)
FLOOR_DB = -70.0
_WINDOW = 512  # samples
_BLOCK = 64  # frames that are analysed at once, which is few enough for the processor's cache
# What `band_levels` gives, before it takes the logarithm, for a signal whose mean square is 1.
LEVEL_OF_UNIT_POWER = 3 / 16 * _WINDOW**2


def band_levels(signal: Signal) -> FloatArray:
    """The level of each frame in dB, as (frames, 4): the overall intensity, then that of each of `BANDS_HZ`."""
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
    """The level of the loud vowels in dB, from the level of each frame.

    It is the 90th percentile of the frames that are less than 30 dB below the tenth loudest. So it depends neither on
    the share of silence in the recording, nor on a stray click.
    """
    tenth_loudest = np.sort(decibels)[-min(10, len(decibels))]
    return max(quantile(decibels[decibels > tenth_loudest - 30], 0.9), -100.0)


# A phrase may lie this far below the recording's loud vowels, in dB, before its level is raised.
USUAL_SOFTNESS_DB = 9.0
# A voice further below than this is in the background.
SOFTEST_SPEAKER_DB = 30.0
# Fewer voiced frames than this do not show a speaker's level.
LEAST_VOICED_FRAMES = 35


def gain_for_soft_speech(
    times: FloatArray, intensity: FloatArray, voiced: BoolArray, spoken: Sequence[Segment]
) -> FloatArray:
    """The dB to add at each frame, so that a much softer phrase comes near the level of the others.

    `intensity` is in dB relative to the recording's loud vowels. `spoken` is the speech between the pauses.
    """
    gain = np.zeros(len(times))
    for span in spoken:
        frames = frame_span(times, span.start, span.end)
        vowels = intensity[frames][voiced[frames]]
        if len(vowels) >= LEAST_VOICED_FRAMES:
            softness = -np.sort(vowels)[len(vowels) * 9 // 10]  # from the 90th percentile
            is_soft_speaker = USUAL_SOFTNESS_DB < softness < SOFTEST_SPEAKER_DB
            gain[frames] = softness - USUAL_SOFTNESS_DB / 2 if is_soft_speaker else 0.0
    return gain
