"""What the detector learns from: degraded clips, each with the detector's features and the outputs that it should give.

`clean_speech` labels the frames of a clean recording. Such recordings are cut and joined into clips, and
`example_batch` degrades those.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import soxr

from praat_prosody.arrays import FloatArray, IntArray, runs, smooth, windows
from praat_prosody.formats.audio.signal import FRAME_STEP, HOP, SAMPLE_RATE, Signal
from praat_prosody.speech.contour import reliability
from praat_prosody.speech.energy import band_levels, loud_level, relative_levels
from praat_prosody.speech.model_formats import silences_by_level
from praat_prosody.speech.pauses import gaps, within
from praat_prosody.speech.pitch import correct_gross_errors, find_range, track_pitch
from praat_prosody.speech.spectra import detector_features, power_of, short_time_spectra
from praat_prosody.speech.units import frame_span
from praat_prosody.speech.voice_activity import CLEANING_BANDS, DROWNED_DB
from praat_prosody.speech.voice_band import VoiceBand

from ..degrading import (
    DRY_CLARITY_DB,
    Degraded,
    Random,
    coloured_noise,
    degrade,
    periodic,
    wandering,
    whispered,
    with_breaths,
)
from ..voices import TrainingRecording

# Noisier recordings cannot say what the voice alone is.
NOISIEST_CLEAN_DB = -33.0
# Without phone labels, a shorter silence could be a stop closure or a pause.
SURE_PAUSE = 0.2
UNSURE = -1
PRAATS_VOICING = 0.45


@dataclass(frozen=True)
class CleanSpeech:
    """The samples of a clean recording. `voiced` and `pause` are 1, 0 or `UNSURE` for each frame."""

    samples: FloatArray
    voiced: IntArray
    pause: IntArray


def clean_speech(recording: TrainingRecording) -> CleanSpeech | None:
    """The recording with its frames labelled; None if it is too noisy or has too little voice.

    The labels are what the plain tracker and silence rule find, which are reliable in such recordings.
    """
    signal = recording.signal()
    overall = band_levels(signal)[:, 0]
    intensity = relative_levels(overall, loud_level(overall))
    if np.percentile(intensity, 5) > NOISIEST_CLEAN_DB:
        return None
    band = VoiceBand.of(signal)
    f0, periodicity = track_pitch(band, intensity, *find_range(band, intensity), voicing_threshold=PRAATS_VOICING)
    voiced = correct_gross_errors(band, f0, reliability(periodicity, intensity)) > 0
    times = signal.start + FRAME_STEP * np.arange(len(f0))
    labelled, pause = gaps(recording.phones, signal.start, signal.end), np.zeros(len(f0), np.int8)
    for first, stop in runs(~voiced & (intensity < -18)):
        if (stop - first) * FRAME_STEP > SURE_PAUSE and not recording.phones:
            pause[first:stop] = UNSURE  # perhaps a breath
    for silence in silences_by_level(times, intensity, voiced, signal.end):
        is_inside = signal.start < silence.start and silence.end < signal.end
        is_sure = bool(within(labelled, silence)) if recording.phones else silence.duration >= SURE_PAUSE
        pause[frame_span(times, silence.start, silence.end)] = 1 if is_sure or not is_inside else UNSURE
    # What the correction unvoiced may be creak.
    voicing = np.where(voiced != (f0 > 0), UNSURE, voiced).astype(np.int8)
    return CleanSpeech(signal.samples.astype(np.float16), voicing, pause) if voiced.sum() > 30 else None


def _clip(voices: Sequence[Sequence[CleanSpeech]], frames: int, random: Random) -> CleanSpeech:
    """`frames` of speech, mostly from one of the `voices`, at another speed and with pauses of other lengths."""
    draw = random.random()
    if draw < 0.05:
        return _synthetic_voice(frames, random)
    parts: list[CleanSpeech] = []
    has_two_speakers = random.random() < 0.25
    voice, speed = voices[int(random.integers(len(voices)))], _speed(random)
    while sum(len(part.pause) for part in parts) < frames + 50:
        part = _at_speed(_with_other_pauses(voice[int(random.integers(len(voice)))], random), speed)
        if has_two_speakers:
            part = replace(part, samples=part.samples * 10 ** (-random.uniform(0, 24) / 20))
            voice, speed = voices[int(random.integers(len(voices)))], _speed(random)
        parts.append(part)
    samples, voiced, pause = (np.concatenate([getattr(part, name) for part in parts]) for name in vars(parts[0]))
    first = 0 if random.random() < 0.4 else random.integers(len(pause) - frames)
    samples, kept = samples[first * HOP : (first + frames) * HOP - 1], slice(first, first + frames)
    if draw > 0.95:
        return CleanSpeech(whispered(samples, random), np.zeros(frames, np.int8), pause[kept])
    return CleanSpeech(samples, voiced[kept], pause[kept])


def _speed(random: Random) -> float:
    return float(np.exp(random.uniform(np.log(0.68), np.log(1.3))))


def _at_speed(speech: CleanSpeech, speed: float) -> CleanSpeech:
    """Played faster, a voice is also higher and its vocal tract shorter."""
    samples = soxr.resample(speech.samples, round(SAMPLE_RATE * speed, -2), SAMPLE_RATE, "MQ")
    frames = len(samples) // HOP
    old = np.minimum(
        np.round(np.arange(frames) * len(speech.samples) / len(samples)).astype(int), len(speech.pause) - 1
    )
    return CleanSpeech(samples[: frames * HOP], speech.voiced[old], speech.pause[old])


def _with_other_pauses(speech: CleanSpeech, random: Random) -> CleanSpeech:
    """Some pauses are cut short or lengthened. All fade to silence, so that the recording's own noise is not voice."""
    frames = len(speech.samples) // HOP
    samples, pause = speech.samples[: frames * HOP].astype(np.float32).reshape(frames, HOP), speech.pause[:frames]
    repeats = np.ones(frames, int)
    for first, stop in runs(pause == 1):
        draw = random.random()
        if draw < 0.55:
            half = random.integers(2, 16)
            repeats[first + half : max(stop - half, first + half)] = 0
        elif draw < 0.65 and stop - first > 10:
            repeats[(first + stop) // 2] = random.integers(20, 250)
    sounding = np.minimum(smooth(1.0 * (pause != 1), 7) * 2, 1)
    gain = np.interp(np.arange(samples.size) / HOP, np.arange(frames), sounding).reshape(samples.shape)
    # Breaths and rustles in a pause are left as they were in half of the recordings, to be learned as no speech.
    gain = gain if random.random() < 0.5 else np.where(repeats[:, None] == 1, 1.0, gain)
    kept = np.repeat(np.arange(frames), repeats)
    joined = (samples * gain)[kept].ravel().astype(np.float32)
    if random.random() < 0.5:
        joined = with_breaths(joined, [(first * HOP, stop * HOP) for first, stop in runs(pause[kept] == 1)], random)
    return CleanSpeech(joined, speech.voiced[kept], pause[kept])


def _synthetic_voice(frames: int, random: Random) -> CleanSpeech:
    """Hummed and synthesised stimuli are voices too: harmonics under a level or moving F0, in syllables or held."""
    length = frames * HOP - 1
    level, pause = np.zeros(frames), np.ones(frames, np.int8)
    at = int(random.choice([0, 1]) * random.integers(5, 50))
    is_held = random.random() < 0.25
    while at < frames:
        part = level[at : at + (random.integers(40, 800) if is_held else random.integers(10, 45))]
        floor = 1.0 if is_held else random.uniform(0.1, 0.6)
        part[:] = floor + (1 - floor) * np.sin(np.linspace(0, np.pi, len(part))) ** random.uniform(0.3, 1.2)
        pause[at : at + len(part)] = 0
        at += len(part) + (int(random.integers(10, 70)) if random.random() < 0.2 else 0)
    movement = random.choice([0, 0.05, 0.15, 0.25]) * wandering(length, random.uniform(0.5, 6), random)
    hertz = np.clip(np.exp(random.uniform(np.log(65), np.log(620)) + movement), 55, 850)
    count = random.integers(1, 40)
    tilt = np.arange(1, count + 1) ** -random.uniform(0.6, 1.8)
    harmonics = tilt * random.lognormal(0, random.uniform(0, 0.7), count)
    samples = periodic(hertz, harmonics) * np.interp(np.arange(length) / HOP, np.arange(frames), level)
    return CleanSpeech(samples, 1 - pause, pause)


# Below this the voice's level no longer matters, in dB relative to the loud vowels.
QUIETEST_DB = -55.0
# The clips of one batch are equally long.
CLIP_FRAMES = (130, 400, 400, 800)
BATCH_FRAMES = 4800
Batch = dict[str, np.ndarray]


def example_batch(voices: Sequence[Sequence[CleanSpeech]], seed: int) -> Batch:
    """One batch of random clips, as arrays of (clips, frames, columns). Each of `voices` is a speaker's recordings.

    Beside the "features", it has the band levels of the "degraded" sound and of its "voice" alone, in dB relative to
    the loud vowels; and the targets "voiced", "pause", "music", "noise" and "clarity".
    """
    random = np.random.default_rng(seed)
    frames = CLIP_FRAMES[seed % len(CLIP_FRAMES)]
    talkers = [voices[i][0].samples.astype(np.float32) for i in random.integers(len(voices), size=16)]
    examples: list[Batch] = []
    while len(examples) < BATCH_FRAMES // frames:
        speech = _clip(voices, frames, random)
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
        loud = loud_level(voice_levels[:, 0])  # as in the second pass of `detect_voice_activity`
    power = power_of(short_time_spectra(signal, 0, frames, loud))
    voice_power = power_of(short_time_spectra(Signal(degraded.voice), 0, frames, loud))
    degraded_levels = np.hstack([levels - loud, _cleaning_levels(power)])
    voice = np.hstack([voice_levels - loud, _cleaning_levels(voice_power)])
    # Deep in a pause nothing is voice.
    voice[windows(speech.pause.astype(float), 5).min(axis=1) == 1] = QUIETEST_DB
    voice = np.minimum(np.maximum(voice, QUIETEST_DB), degraded_levels)

    noise_power = smooth(10 ** ((band_levels(Signal(degraded.background))[:, 0] - loud) / 10), 51)
    original_noise = (
        10 ** (np.percentile(degraded_levels[:, 0], 2) / 10) if degraded.clarity_db == DRY_CLARITY_DB else 0.0
    )
    noise_power = np.maximum(
        noise_power, min(original_noise, 10 ** (NOISIEST_CLEAN_DB / 10)) * (speech.pause == 1).any()
    )
    per_frame = {
        "voiced": speech.voiced,
        "pause": speech.pause,
        "music": np.full(frames, degraded.has_music),
        "noise": np.maximum(10 * np.log10(noise_power + 1e-20), QUIETEST_DB),
        "clarity": np.full(frames, degraded.clarity_db),
    }
    example = {"features": detector_features(power), "degraded": degraded_levels, "voice": voice}
    return example | {name: values[:, None] for name, values in per_frame.items()}


def _cleaning_levels(power: FloatArray) -> FloatArray:
    """The level in dB of each of the `CLEANING_BANDS`, as (frames, bands)."""
    return 10 * np.log10(power @ CLEANING_BANDS + 1e-10)
