"""Made-up speech whose F0, syllables and pauses are known."""

import itertools
from pathlib import Path

import numpy as np
import parselmouth
import soundfile

from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.textgrid.files import from_parselmouth, write_textgrid
from praat_prosody.formats.tiers import Grid, Segment, Tier
from praat_prosody.speech.measuring import analyse_speech

RATE = 16_000
ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "austen.wav"
EXAMPLE_GRID = EXAMPLE.with_suffix(".TextGrid")


def voice(hertz, duration, syllables=None):
    """Harmonics at `hertz(t)`. With `syllables` as (start, end), only those sound, each louder in its middle."""
    t = np.arange(round(duration * RATE)) / RATE
    f0 = hertz(t) * np.ones(len(t))
    phase = 2 * np.pi * np.cumsum(f0) / RATE
    samples = sum(np.sin(k * phase) / k * (k * f0 < 3500) for k in range(1, 16)) / 4
    if syllables is not None:
        envelope = np.zeros(len(t))
        for start, end in syllables:
            inside = (t >= start) & (t < end)
            envelope[inside] = 0.3 + 0.7 * np.sin(np.pi * (t[inside] - start) / (end - start)) ** 0.7
        samples *= envelope
    return samples + np.random.default_rng(0).normal(0, 2e-4, len(t))


def pulsed_vowel(pulse_times, duration):
    """An [a] that rings after each glottal pulse, and so dies away between slow ones."""
    pulses = np.zeros(round(duration * RATE))
    pulses[np.rint(np.asarray(pulse_times) * RATE).astype(int)] = 1.0
    t = np.arange(480) / RATE
    formants = ((250, 0.6, 150), (700, 1.0, 100), (1200, 0.5, 120), (2600, 0.1, 180))
    ring = sum(size * np.sin(2 * np.pi * hertz * t) * np.exp(-np.pi * width * t) for hertz, size, width in formants)
    return np.convolve(pulses, ring)[: len(pulses)] / 4 + np.random.default_rng(0).normal(0, 2e-4, len(pulses))


def pulse_times(hertz, start, end):
    """The times of the glottal pulses of a voice at `hertz(t)`."""
    times = [start]
    while (following := times[-1] + 1 / hertz(times[-1])) < end:
        times.append(following)
    return times


def even_syllables(start, end, length=0.2):
    edges = np.linspace(start, end, round((end - start) / length) + 1).round(4).tolist()
    return list(itertools.pairwise(edges))


def speech_of(samples, **tiers):
    given = {name: [Segment(*item) for item in items] for name, items in tiers.items()}
    return analyse_speech(Signal(samples / np.abs(samples).max()), **given)


def sound_of(samples):
    return parselmouth.Sound(samples, RATE)


def grid_of(duration, start=0.0, **tiers):
    """Items of two values are points, of three intervals."""
    made = [
        Tier.of_intervals(name, items) if items and len(items[0]) == 3 else Tier.of_points(name, items)
        for name, items in tiers.items()
    ]
    return Grid(start, start + duration, tuple(tier.fitted(start, start + duration) for tier in made))


def save(path, samples, **tiers):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, RATE)
    if tiers:
        write_textgrid(grid_of(len(samples) / RATE, **tiers), path.with_suffix(".TextGrid"))
    return path


def tiers_of(result):
    """The labelled marks of a result's tiers, by name."""
    return {tier.name: tier.labelled for tier in from_parselmouth(result.textgrid).tiers}


def phrased_corpus(folder, count=8):
    """Recordings where level 1 lengthens the word's end, 2 adds a short pause, and 3 a long one."""
    for number in range(count):
        random, t, syllables, words, breaks = np.random.default_rng(number), 0.3, [], [], []
        for level in [*random.permutation([0, 0, 0, 1, 1, 1, 2, 3]), 3]:
            first, last = 0.16 + 0.02 * random.random(), (0.15, 0.26, 0.3, 0.32)[level] + 0.02 * random.random()
            syllables += [(t, t + first), (t + first, t + first + last)]
            words.append((t, t + first + last, f"w{random.integers(30)}"))
            breaks.append((words[-1][1], str(level)))
            t = words[-1][1] + (0, 0, 0.18, 0.45)[level] * random.uniform(0.9, 1.1)
        samples = voice(lambda t: 130 + 15 * np.sin(5 * t), t, syllables)
        save(folder / f"s{number % 2}_{number}.wav", samples, words=words, breaks=breaks)
    return folder


def melody_corpus(folder, count=6):
    """Recordings with hat patterns, labelled up, down, flat and quiet."""
    for number in range(count):
        rise, fall = 0.7 + 0.2 * (number % 3), 1.7 + 0.2 * (number % 2)
        times = [0.3, rise, rise + 0.18, fall, fall + 0.18, 2.5]
        samples = voice(
            lambda t, times=times: np.interp(t, times, [120, 118, 175, 170, 112, 108]), 2.8, even_syllables(0.3, 2.5)
        )
        labels = zip([0, *times], [*times, 2.8], ["quiet", "flat", "up", "flat", "down", "flat", "quiet"], strict=True)
        save(folder / f"m{number}.wav", samples, tune=list(labels))
    return folder
