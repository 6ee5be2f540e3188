"""The paper's eleven frame features, and what they share with the network's."""

import numpy as np

from ...arrays import BoolArray, FloatArray, smooth, span_means, windows
from ...formats.signal import FRAME_STEP
from ...speech.units import Speech
from .close_copy import stretches

CONTEXT_FRAMES = 21
# The paper gives no band edges. Smoothing over these many frames cuts at about 0.5, 1.5 and 5 Hz, which leaves
# bands for the phrase, the accent group and the syllable.
BAND_FRAMES = (201, 67, 21)
_CONTOURS = ("f0", "f0_phrase_band", "f0_accent_band", "f0_syllable_band")
PAPER_FEATURES = (*_CONTOURS, *(f"{name}_slope" for name in _CONTOURS), "energy_low", "energy_middle", "energy_high")
_LEVEL_FRAMES = 1001


def relative_f0(speech: Speech) -> FloatArray:
    """Semitones from the speaker's mean over the surrounding 10 s."""
    return speech.semitones - local_mean(speech.semitones, speech.weights)


def local_mean(values: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted mean over the 10 s around each frame."""
    frames = np.arange(len(weights))
    return span_means(values, weights + 1e-7, frames - _LEVEL_FRAMES // 2, frames + _LEVEL_FRAMES // 2)


def regression_slope(values: FloatArray) -> FloatArray:
    """The slope per second of the least-squares line through the 200 ms around each frame."""
    t = (np.arange(CONTEXT_FRAMES) - CONTEXT_FRAMES // 2) * FRAME_STEP
    return windows(values, CONTEXT_FRAMES) @ t / (t @ t)


def paper_features(speech: Speech) -> FloatArray:
    """Section 3.1, as (frames, 11): interpolated F0, its three bands, the slopes of those four, and three energies."""
    f0 = relative_f0(speech)
    slow, middle, fast = (smooth(f0, frames) for frames in BAND_FRAMES)
    contours = [f0, slow, middle - slow, fast - middle]
    energies = [smooth(np.maximum(band, -50), CONTEXT_FRAMES) for band in speech.bands.T]
    return np.column_stack([*contours, *map(regression_slope, contours), *energies])


def spoken_frames(speech: Speech) -> BoolArray:
    spoken = np.zeros(len(speech.times), bool)
    for span in stretches(speech):
        spoken[speech.frames(span.start, span.end)] = True
    return spoken
