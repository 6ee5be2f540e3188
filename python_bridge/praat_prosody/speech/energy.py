"""Intensity, overall and in three bands."""

import numpy as np

from ..arrays import FloatArray
from ..formats.signal import HOP, SAMPLE_RATE, Signal

# The nasal, sonorant and fricative bands of the Erlangen prosody front end.
BANDS_HZ = ((100, 300), (300, 2300), (2300, 5000))
# Overall intensity skips rumble, and stops where 8 kHz audio does, so that the sample rate does not change it.
OVERALL_HZ = (70, 3700)
FLOOR_DB = -70.0
_WINDOW = 512
_BLOCK = 2000


def measure_energy(signal: Signal) -> tuple[FloatArray, FloatArray]:
    """Intensity (frames,) and band energies (frames, 3), in dB relative to the recording's loud vowels."""
    frequencies = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE)
    selection = np.array([(frequencies >= low) & (frequencies < high) for low, high in (OVERALL_HZ, *BANDS_HZ)], float)
    taper = np.hanning(_WINDOW)
    power = np.empty((signal.frame_count, len(selection)))
    for first in range(0, len(power), _BLOCK):
        last = min(first + _BLOCK, len(power)) - 1
        samples = signal.excerpt(first * HOP - _WINDOW // 2, last * HOP + _WINDOW // 2)
        spectra = np.fft.rfft(np.lib.stride_tricks.sliding_window_view(samples, _WINDOW)[::HOP] * taper)
        power[first : last + 1] = (spectra.real**2 + spectra.imag**2) @ selection.T
    decibels = 10 * np.log10(power + 1e-20)
    decibels = np.maximum(decibels - max(_loud_level(decibels[:, 0]), -100.0), FLOOR_DB)
    return decibels[:, 0].copy(), decibels[:, 1:].copy()


def _loud_level(decibels: FloatArray) -> float:
    """The level of loud vowels, whatever share of the recording is silence and however loud a stray click."""
    tenth_loudest = np.sort(decibels)[-min(10, len(decibels))]
    return float(np.percentile(decibels[decibels > tenth_loudest - 30], 90))
