"""Noise, rooms and lines for testing. The shipped models learned from others, which `tools.shipped_models` makes."""

import functools
import io
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy.signal import butter, fftconvolve, sosfiltfilt

from praat_prosody.arrays import FloatArray, Seconds
from praat_prosody.formats.audio.signal import SAMPLE_RATE

Random = np.random.Generator
Degradation = Callable[[FloatArray, Random], FloatArray]

# The level of the speech is measured where its envelope has this share of its peak.
_ENVELOPE_WINDOW: Seconds = 0.025
_ACTIVE_SHARE = 0.05
# Pink noise is white below this frequency.
_PINK_FROM_HZ = 50
_FIRST_ECHO: Seconds = 0.005
_TELEPHONE_BAND_HZ = (300, 3400)
_HUM_HZ = 100


def _gain(decibels: float) -> float:
    return 10 ** (decibels / 20)


def with_background(speech: FloatArray, background: FloatArray, below_db: float) -> FloatArray:
    """The speech with another sound added, so many dB below the level of the speech without its pauses."""
    width, power = round(_ENVELOPE_WINDOW * SAMPLE_RATE), np.square(speech)
    smoothed = np.convolve(power, np.full(width, 1 / width), "same")
    level = np.sqrt(power[smoothed > _ACTIVE_SHARE**2 * smoothed.max()].mean())
    return speech + background * (level * _gain(-below_db) / background.std())


def in_pink_noise(speech: FloatArray, random: Random, *, below_db: float) -> FloatArray:
    """With noise whose power falls by 3 dB an octave."""
    frequencies = np.fft.rfftfreq(len(speech), 1 / SAMPLE_RATE).clip(_PINK_FROM_HZ)
    white = np.fft.rfft(random.standard_normal(len(speech)))
    return with_background(speech, np.fft.irfft(white * frequencies**-0.5, len(speech)), below_db)


def in_room(speech: FloatArray, random: Random, *, decay: Seconds, echoes_db: float) -> FloatArray:
    """With echoes that take `decay` to fall by 60 dB, and together have `echoes_db` over the direct sound."""
    times = np.arange(int(decay * SAMPLE_RATE)) / SAMPLE_RATE
    echoes = random.standard_normal(len(times)) * 10 ** (-3 * times / decay) * (times >= _FIRST_ECHO)
    echoes *= _gain(echoes_db) / np.linalg.norm(echoes)
    return speech + fftconvolve(speech, echoes)[: len(speech)]


def by_telephone(speech: FloatArray, _: Random) -> FloatArray:
    """With only the band of a telephone line."""
    return sosfiltfilt(butter(4, _TELEPHONE_BAND_HZ, "bandpass", output="sos", fs=SAMPLE_RATE), speech)


def with_hum(speech: FloatArray, _: Random) -> FloatArray:
    """With mains hum, 15 dB below."""
    times = np.arange(len(speech)) / SAMPLE_RATE
    return with_background(speech, np.sin(2 * np.pi * _HUM_HZ * times), 15)


def as_mp3(speech: FloatArray, _: Random) -> FloatArray:
    """After MP3 coding at a low bit rate."""
    file = io.BytesIO()
    soundfile.write(file, 0.7 * speech / np.abs(speech).max(), SAMPLE_RATE, format="MP3", compression_level=0.95)
    return np.resize(soundfile.read(io.BytesIO(file.getvalue()))[0], len(speech))


@functools.cache
def _sound(path: Path) -> FloatArray:
    return soxr.resample(*soundfile.read(path), SAMPLE_RATE)


def over_sounds(
    speech: FloatArray, random: Random, *, paths: Sequence[Path], count: int, below_db: float
) -> FloatArray:
    """With `count` of the recordings in `paths` in the background, all equally loud."""
    sounds = [_sound(paths[index]) for index in random.choice(len(paths), count, replace=False)]
    parts = [np.resize(np.roll(one, -random.integers(len(one) // 2)), len(speech)) / one.std() for one in sounds]
    return with_background(speech, np.sum(parts, axis=0), below_db)


DEGRADATIONS: dict[str, Degradation] = {
    "hum": with_hum,
    "mp3": as_mp3,
    "telephone": by_telephone,
    **{f"noise{below}": functools.partial(in_pink_noise, below_db=below) for below in (20, 10, 5, 0)},
    "small-room": functools.partial(in_room, decay=0.3, echoes_db=-6),
    "room": functools.partial(in_room, decay=0.5, echoes_db=-3),
    "large-room": functools.partial(in_room, decay=0.8, echoes_db=0),
    "hall": functools.partial(in_room, decay=1.3, echoes_db=4),
}
