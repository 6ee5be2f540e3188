"""Finding steady tones at any frequency (mains hum, its harmonics, a fan or a fridge), and taking them out.

A tone is hum if its amplitude and phase stay the same through speech and pauses alike. No voice does that, so the tone
can be subtracted exactly, and a voice that crosses its frequency loses nothing.
"""

import functools
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import FloatArray, windows
from ..formats.audio.signal import SAMPLE_RATE, Signal
from .energy import loud_level
from .spectra import tapered_spectra

# Hum is sought anew in each stretch of about this many seconds, since machines switch on and off.
STRETCH_SECONDS = 5.0
SHORTEST_STRETCH = 0.7
HUM_RANGE_HZ = (30.0, 4000.0)
# A candidate stands this far above the spectrum around it, in the quieter part of the time.
PROMINENCE_DB = 8.0
# Tones that are weaker than this, relative to the loud frames, disturb nothing.
FAINTEST_DB = -50.0
# Tones that make up this share of the loud frames are the sound itself, such as a sustained synthetic vowel.
LARGEST_SHARE = 0.6
MOST_TONES = 60

_SURVEY_WINDOW = 4096
# A tone's amplitude and phase are followed in pieces of this many samples, under a window of this many pieces.
_PIECE, _WINDOW_PIECES = 400, 7
_SMOOTHING_PIECES = 61


@dataclass(frozen=True, eq=False)
class Hum:
    """The steady tones in one stretch of a signal, from sample `first` on.

    `hertz` has their frequencies, and `envelopes` their complex amplitudes as (pieces, tones).
    """

    first: int
    hertz: FloatArray
    envelopes: np.ndarray

    @property
    def stop(self) -> int:
        """The index of the sample after the stretch's last."""
        return self.first + _PIECE * len(self.envelopes)

    @property
    def powers(self) -> FloatArray:
        """The mean square of each tone."""
        return np.mean(np.abs(self.envelopes) ** 2, axis=0) / 2

    def samples(self) -> FloatArray:
        """The waveform of all the tones together, from `first` to `stop`."""
        within, between = _phasors(self.hertz, len(self.envelopes))
        return ((self.envelopes * between) @ within.T).real.ravel()


@dataclass(frozen=True)
class HumlessSignal(Signal):
    """A signal whose excerpts lack the hum. Its `samples` are the original's, so that an hour is not held twice."""

    hum: tuple[Hum, ...] = ()

    def excerpt(self, first: int, stop: int) -> FloatArray:
        """Samples `first` to `stop` with the hum subtracted, and with zeros beyond the ends."""
        out = super().excerpt(first, stop)
        earliest = bisect_left(self.hum, first + 1, key=lambda stretch: stretch.stop)
        for stretch in self.hum[earliest:]:
            low, high = max(first, stretch.first), min(stop, stretch.stop, len(self.samples))
            if high <= low:
                break
            out[low - first : high - first] -= _samples_of(stretch)[low - stretch.first : high - stretch.first]
        return out


def without_hum(signal: Signal) -> HumlessSignal:
    """The signal together with the hum that is found in each of its stretches, which its excerpts then leave out."""
    pieces = -(-len(signal.samples) // _PIECE)  # rounded up
    stretches = max(round(len(signal.samples) / SAMPLE_RATE / STRETCH_SECONDS), 1)
    edges = _PIECE * np.linspace(0, pieces, stretches + 1).astype(int)
    loud = _loud_power(signal)
    found = (_find_hum(signal, first, stop, loud) for first, stop in pairwise(edges.tolist()))
    return HumlessSignal(signal.samples, signal.start, signal.channel, tuple(hum for hum in found if hum))


def _loud_power(signal: Signal) -> float:
    """The mean square of the signal's loud parts."""
    pieces = signal.samples[: len(signal.samples) // _PIECE * _PIECE].reshape(-1, _PIECE)
    blocks = (pieces[at : at + 1000].astype(np.float32) for at in range(0, len(pieces), 1000))
    power = np.concatenate([np.zeros(1), *(np.mean(block**2, axis=1) for block in blocks)])
    return 10 ** (loud_level(10 * np.log10(power + 1e-20)) / 10)


def _find_hum(signal: Signal, first: int, stop: int, loud: float) -> Hum | None:
    """The steady tones in the samples `first` to `stop`, if there are any. `loud` is the `_loud_power`."""
    if stop - first < SHORTEST_STRETCH * SAMPLE_RATE:
        return None
    samples = signal.excerpt(first, stop)
    hertz = _candidate_frequencies(samples, loud * 10 ** (FAINTEST_DB / 10))
    if len(hertz) == 0:
        return None
    hertz = hertz + _frequency_errors(_complex_amplitudes(samples, hertz))
    measured = _complex_amplitudes(samples, hertz)
    steady = _steady_part(measured)
    size = np.abs(steady)
    is_always_present = np.mean(np.abs(measured) > 0.5 * np.sort(size, axis=0)[len(size) // 2], axis=0) > 0.9
    is_often_undisturbed = np.sum(np.abs(measured - steady) < 0.3 * size, axis=0) > max(0.17 * len(measured), 10)
    is_level = size.max(axis=0) < 2 * size.min(axis=0)
    is_hum = is_always_present & is_often_undisturbed & is_level
    hum = Hum(first, hertz[is_hum], steady[:, is_hum].astype(np.complex64))
    return hum if is_hum.any() and hum.powers.sum() < LARGEST_SHARE * loud else None


def _candidate_frequencies(samples: FloatArray, faintest: float) -> FloatArray:
    """In Hz, the spectral peaks that are there most of the time and have more than the power `faintest`."""
    taper = np.hanning(_SURVEY_WINDOW).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(samples.astype(np.float32), _SURVEY_WINDOW)
    low, high = (round(hertz * _SURVEY_WINDOW / SAMPLE_RATE) for hertz in HUM_RANGE_HZ)
    spectra = tapered_spectra(frames[:: _SURVEY_WINDOW // 2], taper, _SURVEY_WINDOW)
    amplitudes = np.abs(spectra[:, : high + 2]) * 2 / taper.sum()
    # The level that each bin exceeds in four fifths of the frames.
    level = 10 * np.log10(np.sort(amplitudes, axis=0)[len(amplitudes) // 5] ** 2 / 2 + 1e-20)
    # Keep the local maxima that are strong enough and stand out from their neighbours, the strongest first.
    bins = np.arange(low, high)
    bins = bins[(level[bins] > level[bins - 1]) & (level[bins] >= level[bins + 1])]
    bins = bins[level[bins] > 10 * np.log10(faintest + 1e-20)]
    bins = bins[level[bins] > np.sort(windows(level, 21)[bins], axis=1)[:, 7] + PROMINENCE_DB]
    bins = bins[np.argsort(-level[bins])[:MOST_TONES]]
    # Parabolic interpolation places each peak between the bins.
    below, at, above = level[bins - 1], level[bins], level[bins + 1]
    return (bins + (above - below) / (2 * (2 * at - below - above))) * SAMPLE_RATE / _SURVEY_WINDOW


def _complex_amplitudes(samples: FloatArray, hertz: FloatArray) -> np.ndarray:
    """The complex amplitude at each of these frequencies, as (pieces, tones)."""
    pieces = samples.reshape(-1, _PIECE)
    within, between = _phasors(hertz, len(pieces))
    by_piece = (pieces @ within.real - 1j * (pieces @ within.imag)) * between.conj() * 2 / _PIECE
    return _averaged(by_piece, np.ones(by_piece.shape), _WINDOW_PIECES)


def _steadiness_weights(measured: np.ndarray) -> FloatArray:
    """As (pieces, tones). The weight is low where speech makes a tone's frequency strong and unsteady."""
    usual = np.sort(np.abs(measured), axis=0)[len(measured) // 3] + 1e-10
    fluctuation = np.abs(np.gradient(measured / usual, axis=0)) ** 2 + 0.02 * np.abs(measured / usual) ** 2
    return (0.01 + _window_matrix(len(measured), 5) @ fluctuation / 3) ** -2.0


def _frequency_errors(measured: np.ndarray) -> FloatArray:
    """What to add to each tone's frequency, in Hz and less than 3.

    The phase of a tone that lies a little off its supposed frequency turns at the difference.
    """
    errors = np.fft.fftfreq(2048, _PIECE / SAMPLE_RATE)
    agreement = np.abs(np.fft.fft(measured * np.sqrt(_steadiness_weights(measured)), len(errors), axis=0))
    return errors[np.argmax(agreement * (np.abs(errors) < 3)[:, None], axis=0)]


def _steady_part(measured: np.ndarray) -> np.ndarray:
    """A constant amplitude and phase, and as much slow drift around it as the undisturbed pieces show."""
    weights = _steadiness_weights(measured)
    for _ in range(2):
        constant = np.sum(measured * weights, axis=0) / weights.sum(axis=0)
        weights = weights / (0.05 + np.abs(measured - constant) ** 2 / (np.abs(constant) ** 2 + 1e-20))
    prior_weight = 0.03 * weights.mean(axis=0)
    return _averaged(
        (measured * weights + constant * prior_weight) / (weights + prior_weight),
        weights + prior_weight,
        _SMOOTHING_PIECES,
    )


def _phasors(hertz: FloatArray, pieces: int) -> tuple[np.ndarray, np.ndarray]:
    """How each tone turns within a piece, as (samples, tones), and from piece to piece, as (pieces, tones)."""
    turn = 2j * np.pi * hertz / SAMPLE_RATE
    return np.exp(np.outer(np.arange(_PIECE), turn)), np.exp(np.outer(_PIECE * np.arange(pieces), turn))


def _averaged(values: np.ndarray, weights: FloatArray, pieces: int) -> np.ndarray:
    """The weighted mean of each column under a Hann window."""
    window = _window_matrix(len(values), pieces)
    weighted = values * weights
    return (window @ weighted.real + 1j * (window @ weighted.imag)) / (window @ weights)


@functools.lru_cache(maxsize=4)
def _window_matrix(length: int, pieces: int) -> FloatArray:
    """A (length, length) matrix whose row i is a Hann window of `pieces` values, centred on i."""
    distance = np.abs(np.arange(1 - length, length))
    window = np.cos(np.pi * np.minimum(distance / (pieces + 1), 0.5)) ** 2
    return np.lib.stride_tricks.sliding_window_view(window, length)[::-1].copy()


# Short excerpts are asked for in order of time, so the last stretches serve again.
_samples_of = functools.lru_cache(maxsize=2)(Hum.samples)
