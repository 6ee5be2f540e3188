"""Clean speech with what is true of each frame, cut and joined into clips for the detector to learn from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import soxr

from praat_prosody.arrays import FloatArray, IntArray, runs, smooth
from praat_prosody.formats.audio.signal import FRAME_STEP, HOP, SAMPLE_RATE
from praat_prosody.speech.contour import reliability
from praat_prosody.speech.energy import band_levels, loud_level, relative_levels
from praat_prosody.speech.model_formats import silences_by_level
from praat_prosody.speech.pauses import gaps, within
from praat_prosody.speech.pitch import correct_gross_errors, find_range, track_pitch
from praat_prosody.speech.units import frame_span
from praat_prosody.speech.voice_band import VoiceBand

from .backgrounds import Random, periodic, wandering, with_breaths
from .degrading import whispered
from .voices import TrainingRecording

# Noisier recordings cannot say what the voice alone is.
NOISIEST_CLEAN_DB = -33.0
# Without phone labels, a shorter silence could be a stop closure or a pause.
SURE_PAUSE = 0.2
UNSURE = -1
PRAATS_VOICING = 0.45


@dataclass(frozen=True)
class CleanSpeech:
    """`voiced` and `pause` are 1, 0 or `UNSURE` for each frame."""

    samples: FloatArray
    voiced: IntArray
    pause: IntArray


def clean_speech(recording: TrainingRecording) -> CleanSpeech | None:
    """The truth is what the plain tracker and silence rule find, which are reliable in such recordings."""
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


def clip(voices: Sequence[Sequence[CleanSpeech]], frames: int, random: Random) -> CleanSpeech:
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
    length, level, pause = frames * HOP - 1, np.zeros(frames), np.ones(frames, np.int8)
    at, is_held = int(random.choice([0, 1]) * random.integers(5, 50)), random.random() < 0.25
    while at < frames:
        part = level[at : at + (random.integers(40, 800) if is_held else random.integers(10, 45))]
        floor = 1.0 if is_held else random.uniform(0.1, 0.6)
        part[:] = floor + (1 - floor) * np.sin(np.linspace(0, np.pi, len(part))) ** random.uniform(0.3, 1.2)
        pause[at : at + len(part)] = 0
        at += len(part) + (int(random.integers(10, 70)) if random.random() < 0.2 else 0)
    movement = random.choice([0, 0.05, 0.15, 0.25]) * wandering(length, random.uniform(0.5, 6), random)
    hertz = np.clip(np.exp(random.uniform(np.log(65), np.log(620)) + movement), 55, 850)
    count = random.integers(1, 40)
    harmonics = np.arange(1, count + 1) ** -random.uniform(0.6, 1.8) * random.lognormal(
        0, random.uniform(0, 0.7), count
    )
    samples = periodic(hertz, harmonics) * np.interp(np.arange(length) / HOP, np.arange(frames), level)
    return CleanSpeech(samples, 1 - pause, pause)
