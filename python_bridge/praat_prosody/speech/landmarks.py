"""The landmarks that pitch movements are timed against: vowels, their onsets, and the ends of the syllables' voicing.

They are given frame by frame, and come from a phone tier. Without one, a small network detects them in the spectrum.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import FloatArray, Seconds
from ..formats.audio.signal import SAMPLE_RATE, Signal
from .spectra import mel_centres, power_of, tapered_spectra, triangles
from .temporal_network import TemporalNetwork
from .units import Syllable, frame_span

LANDMARKS = ("in_vowel", "vowel_onset", "voicing_end")
MEL_BANDS = 36
# The levels against the mean of the loud frames, and every third band of that mean, which describes the channel.
SPECTRAL_FEATURES = MEL_BANDS + MEL_BANDS // 3
# A point in time becomes a Gaussian pulse with this standard deviation, in seconds.
PULSE_WIDTH = 0.015
_WINDOW, _FFT_SIZE = 400, 512


def labelled_landmarks(times: FloatArray, syllables: Sequence[Syllable]) -> FloatArray:
    """The landmarks of these syllables at the frame `times`, as (frames, `LANDMARKS`) from 0 to 1."""
    in_vowel = np.zeros(len(times))
    for syllable in syllables:
        in_vowel[frame_span(times, syllable.vowel_onset, syllable.vowel_end)] = 1.0
    onsets = [syllable.vowel_onset for syllable in syllables]
    ends = [syllable.voicing_end for syllable in syllables]
    return np.column_stack([in_vowel, pulses(times, onsets), pulses(times, ends)])


def detected_landmarks(signal: Signal, finder: TemporalNetwork) -> FloatArray:
    """The probabilities that the network `finder` gives the landmarks, as (frames, `LANDMARKS`)."""
    if finder not in signal.measured:
        log_odds = np.vstack(list(finder.in_blocks(partial(spectral_features, signal), signal.frame_count)))
        signal.measured[finder] = 0.5 + 0.5 * np.tanh(log_odds / 2)  # the logistic function
    return signal.measured[finder]


def pulses(times: FloatArray, moments: Sequence[Seconds]) -> FloatArray:
    """At each of `times`, the height from 0 to 1 of a Gaussian pulse around the nearest of the `moments`."""
    ordered = np.array([-np.inf, *sorted(moments), np.inf])
    following = np.searchsorted(ordered, times)
    distance = np.minimum(ordered[following] - times, times - ordered[following - 1])
    return np.exp(-0.5 * np.minimum(distance / PULSE_WIDTH, 6) ** 2)


def spectral_features(signal: Signal, frames: slice) -> FloatArray:
    """The landmark network's input, as (frames, `SPECTRAL_FEATURES`). It does not depend on the gain.

    Stored models address the columns by position.
    """
    bands = triangles(mel_centres(40, 7600, MEL_BANDS + 2), np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE))[:, 1:-1]
    spectra = tapered_spectra(signal.windows(frames.start, frames.stop, _WINDOW), np.hanning(_WINDOW), _FFT_SIZE)
    power = power_of(spectra) @ bands + 1e-20
    total = power.sum(axis=1)
    is_loud = total >= np.sort(total)[-min(10, len(total))] / 100
    levels = np.log10(power / total[is_loud].mean() + 1e-7)
    usual = levels[is_loud].mean(axis=0)
    channel = np.broadcast_to(usual[1::3] / 2 + 1.5, (len(levels), MEL_BANDS // 3))
    return np.hstack([(levels - usual) / 1.2 + 0.4, channel], dtype=np.float32)
