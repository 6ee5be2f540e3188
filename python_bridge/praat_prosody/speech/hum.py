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

# Hum is sought anew in each stretch of about this many seconds, since machines switch on and off.
STRETCH_SECONDS = 5.0
SHORTEST_STRETCH = 0.7
HUM_RANGE_HZ = (30.0, 4000.0)
# A candidate stands this far above the spectrum around it, in the quieter part of the time.
PROMINENCE_DB = 8.0
# Weaker tones, against the loud frames, disturb nothing.
FAINTEST_DB = -50.0
# Tones that make up this share of the loud frames are the sound itself, such as a sustained synthetic vowel.
LARGEST_SHARE = 0.6
MOST_TONES = 60

_SURVEY_WINDOW = 4096
# A tone's amplitude and phase are followed in pieces of this many samples, under a window of this many pieces.
_PIECE, _WINDOW_PIECES = 400, 7
_SMOOTHING_PIECES = 61


@dataclass(frozen=True, eq=False)
class Tones:
    """The hum in one stretch, from sample `first` on. `envelopes` is complex, as (pieces, tones)."""

    first: int
    hertz: FloatArray
    envelopes: np.ndarray

    @property
    def stop(self) -> int:
        return self.first + _PIECE * len(self.envelopes)

    @property
    def powers(self) -> FloatArray:
        return np.mean(np.abs(self.envelopes) ** 2, axis=0) / 2

    def samples(self) -> FloatArray:
        within, between = _phasors(self.hertz, len(self.envelopes))
        return ((self.envelopes * between) @ within.T).real.ravel()


@dataclass(frozen=True)
class HumlessSignal(Signal):
    """A signal whose excerpts lack the hum. Its `samples` are the original's, so that an hour is not held twice."""

    hum: tuple[Tones, ...] = ()

    def excerpt(self, first: int, stop: int) -> FloatArray:
        out = super().excerpt(first, stop)
        for tones in self.hum[bisect_left(self.hum, first + 1, key=lambda tones: tones.stop) :]:
            low, high = max(first, tones.first), min(stop, tones.stop, len(self.samples))
            if high <= low:
                break
            out[low - first : high - first] -= _samples_of(tones)[low - tones.first : high - tones.first]
        return out


def without_hum(signal: Signal) -> HumlessSignal:
    pieces = -(-len(signal.samples) // _PIECE)
    stretches = max(round(len(signal.samples) / SAMPLE_RATE / STRETCH_SECONDS), 1)
    edges = _PIECE * np.linspace(0, pieces, stretches + 1).astype(int)
    loud = _loud_power(signal)
    found = (_find_tones(signal, first, stop, loud) for first, stop in pairwise(edges.tolist()))
    return HumlessSignal(signal.samples, signal.start, signal.channel, tuple(tones for tones in found if tones))


def _loud_power(signal: Signal) -> float:
    pieces = signal.samples[: len(signal.samples) // _PIECE * _PIECE].reshape(-1, _PIECE)
    blocks = (pieces[at : at + 1000].astype(np.float32) for at in range(0, len(pieces), 1000))
    power = np.concatenate([np.zeros(1), *(np.mean(block**2, axis=1) for block in blocks)])
    return 10 ** (loud_level(10 * np.log10(power + 1e-20)) / 10)


def _find_tones(signal: Signal, first: int, stop: int, loud: float) -> Tones | None:
    if stop - first < SHORTEST_STRETCH * SAMPLE_RATE:
        return None
    samples = signal.excerpt(first, stop)
    hertz = _candidates(samples, loud * 10 ** (FAINTEST_DB / 10))
    if len(hertz) == 0:
        return None
    hertz = hertz + _frequency_errors(_measure(samples, hertz))
    measured = _measure(samples, hertz)
    steady = _steady_part(measured)
    size = np.abs(steady)
    is_ever_there = np.mean(np.abs(measured) > 0.5 * np.sort(size, axis=0)[len(size) // 2], axis=0) > 0.9
    is_often_alone = np.sum(np.abs(measured - steady) < 0.3 * size, axis=0) > max(0.17 * len(measured), 10)
    is_hum = is_ever_there & is_often_alone & (size.max(axis=0) < 2 * size.min(axis=0))
    tones = Tones(first, hertz[is_hum], steady[:, is_hum].astype(np.complex64))
    return tones if is_hum.any() and tones.powers.sum() < LARGEST_SHARE * loud else None


def _candidates(samples: FloatArray, faintest: float) -> FloatArray:
    """The frequencies of the peaks that are there most of the time."""
    taper = np.hanning(_SURVEY_WINDOW).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(samples.astype(np.float32), _SURVEY_WINDOW)
    low, high = (round(hertz * _SURVEY_WINDOW / SAMPLE_RATE) for hertz in HUM_RANGE_HZ)
    amplitudes = np.abs(np.fft.rfft(frames[:: _SURVEY_WINDOW // 2] * taper)[:, : high + 2]) * 2 / taper.sum()
    level = 10 * np.log10(np.sort(amplitudes, axis=0)[len(amplitudes) // 5] ** 2 / 2 + 1e-20)
    bins = np.arange(low, high)
    bins = bins[(level[bins] > level[bins - 1]) & (level[bins] >= level[bins + 1])]
    bins = bins[level[bins] > 10 * np.log10(faintest + 1e-20)]
    bins = bins[level[bins] > np.sort(windows(level, 21)[bins], axis=1)[:, 7] + PROMINENCE_DB]
    bins = bins[np.argsort(-level[bins])[:MOST_TONES]]
    below, at, above = level[bins - 1], level[bins], level[bins + 1]
    return (bins + (above - below) / (2 * (2 * at - below - above))) * SAMPLE_RATE / _SURVEY_WINDOW


def _measure(samples: FloatArray, hertz: FloatArray) -> np.ndarray:
    """The complex amplitude at each of these frequencies, as (pieces, tones)."""
    pieces = samples.reshape(-1, _PIECE)
    within, between = _phasors(hertz, len(pieces))
    by_piece = (pieces @ within.real - 1j * (pieces @ within.imag)) * between.conj() * 2 / _PIECE
    return _averaged(by_piece, np.ones(by_piece.shape), _WINDOW_PIECES)


def _calm(measured: np.ndarray) -> FloatArray:
    """A weight for each piece. Speech that passes through a tone's frequency makes it strong and restless."""
    usual = np.sort(np.abs(measured), axis=0)[len(measured) // 3] + 1e-10
    restlessness = np.abs(np.gradient(measured / usual, axis=0)) ** 2 + 0.02 * np.abs(measured / usual) ** 2
    return (0.01 + _window_matrix(len(measured), 5) @ restlessness / 3) ** -2.0


def _frequency_errors(measured: np.ndarray) -> FloatArray:
    """In Hz. A tone that lies a little off its supposed frequency turns at the difference."""
    errors = np.fft.fftfreq(2048, _PIECE / SAMPLE_RATE)
    agreement = np.abs(np.fft.fft(measured * np.sqrt(_calm(measured)), len(errors), axis=0))
    return errors[np.argmax(agreement * (np.abs(errors) < 3)[:, None], axis=0)]


def _steady_part(measured: np.ndarray) -> np.ndarray:
    """A constant amplitude and phase, and as much slow drift around it as the undisturbed pieces show."""
    weights = _calm(measured)
    for _ in range(2):
        constant = np.sum(measured * weights, axis=0) / weights.sum(axis=0)
        weights = weights / (0.05 + np.abs(measured - constant) ** 2 / (np.abs(constant) ** 2 + 1e-20))
    inertia = 0.03 * weights.mean(axis=0)
    return _averaged(
        (measured * weights + constant * inertia) / (weights + inertia), weights + inertia, _SMOOTHING_PIECES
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
    distance = np.abs(np.subtract.outer(np.arange(length), np.arange(length)))
    return np.cos(np.pi * np.minimum(distance / (pieces + 1), 0.5)) ** 2


# Short excerpts are asked for in order of time, so the last stretches serve again.
_samples_of = functools.lru_cache(maxsize=2)(Tones.samples)
