"""Short-time spectra, and the features of them that the speech detector reads."""

import functools

import numpy as np

from ..arrays import FloatArray
from ..formats.audio.signal import SAMPLE_RATE, Signal

WINDOW, FFT_SIZE = 640, 1024  # samples
BIN_HZ = np.fft.rfftfreq(FFT_SIZE, 1 / SAMPLE_RATE)
TAPER = np.hanning(WINDOW + 1)[:-1].astype(np.float32)
# Harmonics are looked at up to 2 kHz.
HARMONIC_BINS = 128

_SAMPLES_AT_ONCE = 32_768
_MEL_BANDS = 32
_LOW_BINS = slice(4, 44)  # 60 to 690 Hz, each on its own
_PERIODIC_BANDS_HZ = ((50, 700), (250, 1500), (800, 3500))
# Harmonics are compared with those this many frames away. A voice changes them from one syllable to the next;
# an echo or a note repeats them.
_LIKENESS_OFFSETS = (-16, -6, -2, 2, 6, 16)
# The columns in their order, and how many each group has. The shipped detector addresses them by position.
DETECTOR_FEATURES = {
    "mel_levels": _MEL_BANDS,
    "over_noise_floor": _MEL_BANDS,
    "long_term_spectrum": _MEL_BANDS // 2,
    "low_harmonics": _LOW_BINS.stop - _LOW_BINS.start,
    "periodicity": len(_PERIODIC_BANDS_HZ) + 1,
    "period_and_its_change": 2,
    "harmonic_likeness": len(_LIKENESS_OFFSETS),
}
# The autocorrelation is taken at 8 kHz, over the lags of 800 to 55 Hz.
_LAGS = slice(10, 146)


def triangles(centres_hz: FloatArray, bin_hz: FloatArray = BIN_HZ) -> FloatArray:
    """Triangular filters that peak at `centres_hz` and sum to 1, as (bins, bands)."""
    return np.column_stack([np.interp(bin_hz, centres_hz, peak) for peak in np.eye(len(centres_hz))]).astype(np.float32)


def mel_centres(low_hz: float, high_hz: float, count: int) -> FloatArray:
    """`count` frequencies in Hz from `low_hz` to `high_hz`, evenly spaced on the mel scale."""
    return np.geomspace(low_hz + 700, high_hz + 700, count) - 700


_MEL = triangles(mel_centres(30, 7800, _MEL_BANDS + 2))[:, 1:-1]


def short_time_spectra(signal: Signal, first: int, stop: int, loud_db: float) -> np.ndarray:
    """Complex spectra of the frames `first` to `stop`, as (frames, `BIN_HZ`).

    They are scaled so that a loud vowel, whose `band_levels` is `loud_db`, has a power of about 1.
    """
    return tapered_spectra(signal.windows(first, stop, WINDOW), TAPER * (0.63 * 10 ** (-loud_db / 20)), FFT_SIZE)


def tapered_spectra(frames: FloatArray, taper: FloatArray, size: int) -> np.ndarray:
    """The complex spectrum of each row of `frames` under the `taper`, padded with zeros to `size` samples.

    A few rows are taken at a time. They then stay in the processor's cache, which halves the time.
    """
    spectra = np.empty((len(frames), size // 2 + 1), np.complex64)
    padded = np.zeros((_SAMPLES_AT_ONCE // size, size), np.float32)
    # NumPy stays in single precision only if it is asked to divide by `size`, which the taper undoes.
    scaled_taper = (size * taper).astype(np.float32)
    for first in range(0, len(frames), len(padded)):
        rows = frames[first : first + len(padded)]
        np.multiply(rows, scaled_taper, out=padded[: len(rows), : len(taper)])
        spectra[first : first + len(rows)] = np.fft.rfft(padded[: len(rows)], norm="forward")
    return spectra


def power_of(spectra: np.ndarray) -> FloatArray:
    """The squared magnitude of complex spectra."""
    magnitude = np.abs(spectra)
    return np.square(magnitude, out=magnitude)


def detector_features(power: FloatArray) -> FloatArray:
    """The speech detector's input, as (frames, `DETECTOR_FEATURES`), from power spectra as (frames, `BIN_HZ`).

    Each feature is of about unit size. The noise floor and the long-term spectrum are those of all the given frames.
    """
    mel = np.log10(power @ _MEL + 1e-7)
    ordered = np.sort(mel, axis=0)
    floor, top = ordered[len(mel) // 12], ordered[len(mel) * 9 // 10]
    harmonics = _harmonic_pattern(power)
    periodicity, period = _periodicity(power)
    groups = {
        "mel_levels": (mel + 4) / 1.5,
        "over_noise_floor": np.minimum(mel - floor, 3) - 1,
        "long_term_spectrum": np.broadcast_to((top[::2] + 3) / 1.5, (len(mel), _MEL_BANDS // 2)),
        "low_harmonics": harmonics[:, _LOW_BINS] * 1.5,
        "periodicity": (periodicity - 0.5) * 4,
        "period_and_its_change": np.column_stack([period, np.tanh(8 * np.abs(np.diff(period, prepend=period[0])))]),
        "harmonic_likeness": _likeness(harmonics[:, _LOW_BINS.start : 96]) * 3,
    }
    return np.hstack([groups[name] for name in DETECTOR_FEATURES], dtype=np.float32)


def _harmonic_pattern(power: FloatArray) -> FloatArray:
    """The log spectrum less its envelope: peaks at the harmonics."""
    log_power = np.log10(power[:, :HARMONIC_BINS] + 1e-7)
    return log_power - log_power @ _envelope_filter()


@functools.cache
def _envelope_filter() -> FloatArray:
    """A (bins, bins) matrix that smooths a log spectrum with a triangular window."""
    distance = np.subtract.outer(np.arange(HARMONIC_BINS), np.arange(HARMONIC_BINS))
    weights = np.maximum(1 - np.abs(distance) / 16, 0)
    return (weights / weights.sum(axis=0)).astype(np.float32)


def _likeness(harmonics: FloatArray) -> FloatArray:
    """The correlation of each frame's harmonics with those of the frames at `_LIKENESS_OFFSETS`."""
    unit = harmonics / (np.linalg.norm(harmonics, axis=1, keepdims=True) + 0.1)
    reach = max(_LIKENESS_OFFSETS)
    padded = np.pad(unit, ((reach, reach), (0, 0)))
    return np.column_stack([np.einsum("ij,ij->i", unit, padded[reach + at :][: len(unit)]) for at in _LIKENESS_OFFSETS])


def _periodicity(power: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The autocorrelation's highest peak in each band and in all together; and ln of that last peak's lag."""
    # The root keeps one strong harmonic or formant from passing for a voice.
    amplitude = np.sqrt(power[:, : FFT_SIZE // 4] + 1e-9)
    peaks = []
    total = np.zeros((len(power), _LAGS.stop - _LAGS.start), np.float32)
    for low, high in _PERIODIC_BANDS_HZ:
        bins = slice(*np.searchsorted(BIN_HZ, [low, high]))
        correlation = amplitude[:, bins] @ _lag_cosines()[bins] / amplitude[:, bins].sum(axis=1, keepdims=True)
        peaks.append(correlation.max(axis=1))
        total += correlation / len(_PERIODIC_BANDS_HZ)
    return np.column_stack([*peaks, total.max(axis=1)]), np.log((total.argmax(axis=1) + _LAGS.start) / 45)


@functools.cache
def _lag_cosines() -> FloatArray:
    """A (bins, lags) matrix from a spectrum to its autocorrelation. It partly undoes the window's loss at long lags."""
    lags = np.arange(_LAGS.start, _LAGS.stop) / 8000
    return (np.cos(2 * np.pi * np.outer(BIN_HZ, lags)) * (1 + 50 * lags)).astype(np.float32)
