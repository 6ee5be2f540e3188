"""Degraded clips, each with the detector's features and the outputs that it should give."""

from collections.abc import Sequence

import numpy as np

from praat_prosody.arrays import FloatArray, smooth, windows
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.speech.energy import band_levels, loud_level
from praat_prosody.speech.spectra import detector_features, power_of, short_time_spectra
from praat_prosody.speech.voice_activity import CLEANING_BANDS, DROWNED_DB

from .backgrounds import Random, coloured_noise
from .clean_speech import NOISIEST_CLEAN_DB, CleanSpeech, clip
from .degrading import DRY_CLARITY_DB, Degraded, degrade

# Below this the voice's level no longer matters, in dB relative to the loud vowels.
QUIETEST_DB = -55.0
# The clips of one batch are equally long.
CLIP_FRAMES = (130, 400, 400, 800)
BATCH_FRAMES = 4800
Batch = dict[str, np.ndarray]


def example_batch(voices: Sequence[Sequence[CleanSpeech]], seed: int) -> Batch:
    """Arrays of (clips, frames, columns)."""
    random, frames = np.random.default_rng(seed), CLIP_FRAMES[seed % len(CLIP_FRAMES)]
    talkers = [voices[i][0].samples.astype(np.float32) for i in random.integers(len(voices), size=16)]
    examples: list[Batch] = []
    while len(examples) < BATCH_FRAMES // frames:
        speech = clip(voices, frames, random)
        if np.count_nonzero(speech.pause == 0) > 25:
            examples.append(_example(speech, talkers, random))
    return {name: np.stack([example[name] for example in examples]).astype(np.float16) for name in examples[0]}


def _example(speech: CleanSpeech, talkers: Sequence[FloatArray], random: Random) -> Batch:
    degraded = degrade(speech.samples, talkers, random, severity=0.0 if random.random() < 0.12 else 1.0)
    if random.random() < 0.02:
        # Nothing but noise.
        noise = coloured_noise(len(speech.samples), random)
        degraded = Degraded(noise / noise.std(), 0 * noise, noise / noise.std(), np.nan, has_music=False)
        speech = CleanSpeech(noise, 0 * speech.voiced, np.ones_like(speech.pause))
    frames, signal = len(speech.pause), Signal(degraded.samples)
    levels = band_levels(signal)
    loud = loud_level(levels[:, 0])
    voice_levels = band_levels(Signal(degraded.voice))
    if degraded.voice.any() and loud_level(voice_levels[:, 0]) < loud - DROWNED_DB and random.random() < 0.6:
        loud = loud_level(voice_levels[:, 0])  # as in `listen`, the second time
    power = power_of(short_time_spectra(signal, 0, frames, loud))
    voice_power = power_of(short_time_spectra(Signal(degraded.voice), 0, frames, loud))
    heard = np.hstack([levels - loud, _cleaning_levels(power)])
    voice = np.hstack([voice_levels - loud, _cleaning_levels(voice_power)])
    # Deep in a pause nothing is voice.
    voice[windows(speech.pause.astype(float), 5).min(axis=1) == 1] = QUIETEST_DB
    voice = np.minimum(np.maximum(voice, QUIETEST_DB), heard)

    noise_power = smooth(10 ** ((band_levels(Signal(degraded.background))[:, 0] - loud) / 10), 51)
    own_noise = 10 ** (np.percentile(heard[:, 0], 2) / 10) if degraded.clarity_db == DRY_CLARITY_DB else 0.0
    noise_power = np.maximum(noise_power, min(own_noise, 10 ** (NOISIEST_CLEAN_DB / 10)) * (speech.pause == 1).any())
    per_frame = {
        "voiced": speech.voiced,
        "pause": speech.pause,
        "music": np.full(frames, degraded.has_music),
        "noise": np.maximum(10 * np.log10(noise_power + 1e-20), QUIETEST_DB),
        "clarity": np.full(frames, degraded.clarity_db),
    }
    example = {"features": detector_features(power), "heard": heard, "voice": voice}
    return example | {name: values[:, None] for name, values in per_frame.items()}


def _cleaning_levels(power: FloatArray) -> FloatArray:
    return 10 * np.log10(power @ CLEANING_BANDS + 1e-10)
