"""Clips of labelled speech as users' recordings might have it: other voices, tempos, pauses, rooms and faults."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import soxr
from scipy.ndimage import uniform_filter1d

from praat_prosody.arrays import FloatArray, IntArray, runs
from praat_prosody.formats.audio.signal import HOP, SAMPLE_RATE, Signal
from praat_prosody.prepare.alignment.acoustics import features
from praat_prosody.prepare.alignment.acoustics.sphinx import SILENCE, acoustic_model

from ..shipped_models.degrading import Random, bang, coloured_noise, degrade, speech_amplitude, with_breaths
from .labelling import LabelledSpeech

CLIP_FRAMES = 500
Voices = Sequence[Sequence[LabelledSpeech]]
Choice = TypeVar("Choice")


class Example(NamedTuple):
    """For each frame: the network's input, the sound (a phone's state), and the voice's share of each narrow band."""

    features: FloatArray
    sounds: IntArray
    shares: FloatArray


def example(voices: Voices, seed: int, *, is_garbled: bool = False) -> Example:
    """A random degraded clip of `CLIP_FRAMES` frames. Each of `voices` is a speaker's labelled recordings."""
    random = np.random.default_rng(seed)
    # The open recordings are slower than conversation. Frames are taken this far apart.
    tempo = float(np.exp(random.uniform(np.log(0.9), np.log(1.5))))
    clean, sounds = _clip(voices, int(CLIP_FRAMES * tempo) + 2, random)
    talkers = [_one_of(_one_of(voices, random), random).samples.astype(float) for _ in range(6)]
    degraded = degrade(clean, talkers, random, severity=float(random.choice([0.0, 0.5, 1.0, 1.4])))
    samples = _with_faults(degraded.samples, random) if random.random() < 0.15 else degraded.samples
    samples = _garbled(samples, random) if is_garbled else samples
    powers = features.band_powers(Signal(samples))
    voice = features.band_powers(Signal(degraded.voice))
    shares = np.minimum(voice / (powers + 1e-20), 1)[:, features.WIDE_BANDS :]
    # The level of loud speech is that of a whole recording, from which a part may differ.
    powers *= 10 ** (random.normal(-2, 5) / 10) / features.loud_power(powers)
    places = np.arange(CLIP_FRAMES) * tempo
    return Example(
        _between_frames(features.network_features(powers), places).astype(np.float16),
        sounds[np.round(places).astype(int)].astype(np.uint8),
        _between_frames(shares, places).astype(np.float16),
    )


def _one_of(choices: Sequence[Choice], random: Random) -> Choice:
    return choices[int(random.integers(len(choices)))]


def _between_frames(values: FloatArray, places: FloatArray) -> FloatArray:
    """The rows of `values` at fractional frame numbers, by linear interpolation."""
    before, share = places.astype(int), (places % 1)[:, None]
    return values[before] * (1 - share) + values[before + 1] * share


def _clip(voices: Voices, frames: int, random: Random) -> tuple[FloatArray, IntArray]:
    """The samples and sounds of `frames` frames of one voice, at a random speed.

    Played faster, a voice is also higher and its vocal tract shorter.
    """
    voice = _one_of(voices, random)
    rate = 200 * round(80 * float(np.exp(random.uniform(-0.25, 0.14))))
    needed = int(frames * rate / SAMPLE_RATE) + 2
    parts: list[tuple[FloatArray, IntArray]] = []
    while sum(len(sounds) for _, sounds in parts) < needed:
        parts.append(_with_other_pauses(_one_of(voice, random), random))
    samples, sounds = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    first = 0 if random.random() < 0.4 else int(random.integers(len(sounds) - needed + 1))
    samples = soxr.resample(samples[first * HOP : (first + needed) * HOP], rate, SAMPLE_RATE, "MQ")
    sounds = sounds[first + np.round(np.arange(frames) * rate / SAMPLE_RATE).astype(int)]
    return samples[: frames * HOP].astype(float) + random.normal(0, 1e-6, frames * HOP), sounds


def _with_other_pauses(speech: LabelledSpeech, random: Random) -> tuple[FloatArray, IntArray]:
    """Most pauses are cut short, a few become long and quite silent, and some get a breath."""
    silence = acoustic_model().sound(SILENCE, 1)
    # One row of samples per frame. A silent frame is added at the end, where the index -1 finds it.
    rows = np.vstack([speech.samples.astype(np.float32).reshape(-1, HOP), np.zeros(HOP, np.float32)])
    sounds = np.append(speech.sounds, silence)
    kept: list[int] = []
    reached = 0
    for first, stop in runs(speech.sounds == silence):
        half, middle = int(random.integers(3, 25)), (first + stop) // 2
        kept += range(reached, min(first + half, middle))
        silent_frames = int(random.integers(150))
        if random.random() < 0.1:
            kept += [-1] * silent_frames
        reached = max(stop - half, middle)
    kept += range(reached, len(speech.sounds))
    samples, sounds = rows[kept].ravel(), sounds[kept]
    if random.random() < 0.4:
        samples = with_breaths(samples, [(a * HOP, b * HOP) for a, b in runs(sounds == silence)], random)
    return samples, sounds


def _with_faults(samples: FloatArray, random: Random) -> FloatArray:
    """Knocks and bursts far louder than the speech, drop-outs, and overload."""
    samples, level = samples.copy(), speech_amplitude(samples)
    loudness = 10 ** (random.uniform(0, 40) / 20)
    for _ in range(random.integers(1, 8)):
        if random.random() < 0.8:
            samples += level * loudness * random.uniform(0.3, 1) * bang(len(samples), random)
        else:
            samples[random.integers(len(samples)) :][: random.integers(300, 3000)] = 0
    limit = np.abs(samples).max() * (random.uniform(0.1, 1) if random.random() < 0.3 else 1)
    return np.clip(samples, -limit, limit)


def _garbled(samples: FloatArray, random: Random) -> FloatArray:
    """A part is lost under noise that follows its envelope, as from an overloaded line or a broken codec.

    Often a steady noise lies over the whole, and drowns the rest.
    """
    level, length = speech_amplitude(samples), len(samples)
    envelope = np.sqrt(uniform_filter1d(samples**2, int(random.integers(8, 200))).clip(0)) / level
    envelope = np.minimum(envelope * 10 ** (random.uniform(0, 26) / 20), 1) ** random.uniform(0.6, 1.3)
    noise = coloured_noise(length, random) if random.random() < 0.3 else random.standard_normal(length)
    first = max(int(random.uniform(-0.2, 0.6) * length), 0)
    part = slice(first, first + int(random.uniform(0.2, 1.2) * length))
    gain = 10 ** (random.uniform(3, 36) / 20)
    samples = samples.copy()
    samples[part] += level * gain * (envelope * noise / noise.std())[part]
    if random.random() < 0.5:
        steady = coloured_noise(length, random)
        samples += steady / steady.std() * level * gain * 10 ** (-random.uniform(5, 25) / 20)
    return samples
