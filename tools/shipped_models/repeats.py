"""Natural speech, measured twice with a change in between that nobody can hear.

The networks learn their labels from composed melodies, and on natural ones a frame's worth of chance would often
decide. So they also learn to give both measurements of a natural recording the same outputs. That needs no labels.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import HOP, SAMPLE_RATE, Signal
from praat_prosody.speech.landmarks import detected_landmarks
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.temporal_network import TemporalNetwork
from praat_prosody.speech.units import Speech

from .degrading import degrade
from .splicing import at_speed
from .voices import TrainingRecording

SPEEDS = (0.8, 1.3)
# The second measurement has up to this many more frames of lead-in, and noise this many dB under the speech.
LONGEST_LEAD_IN, NOISE_DB = 8, (38, 52)
# The recordings are calm, so their melody is widened by a factor within these limits.
WIDENING = (0.9, 2.2)
# From speech and its detected landmarks, or None if it has phones, to a network's input with a row per frame.
FeaturesOf = Callable[[Speech, FloatArray | None], FloatArray]


class Repeat(NamedTuple):
    """Two measurements on one time axis. The second begins `lead_in` frames earlier, to the nearest frame."""

    first: Speech
    second: Speech
    lead_in: int
    widening: float  # the factor by which to widen the melody of both


def repeated_features(
    recording: TrainingRecording, finder: TemporalNetwork, features_of: FeaturesOf, seed: int
) -> FloatArray | None:
    """The features of both measurements as (frames, 2, features), within 5 ms of each other; None without a voice."""
    repeat = measured_twice(recording, seed)
    if repeat is None:
        return None
    both = []
    for speech, lead_in in ((repeat.first, 0), (repeat.second, repeat.lead_in)):
        landmarks = None if speech.phones else detected_landmarks(speech.signal, finder)
        both.append(features_of(replace(speech, log_f0=repeat.widening * speech.log_f0), landmarks)[lead_in:])
    count = min(map(len, both))
    return np.stack([features[:count] for features in both], axis=1, dtype=np.float16)


def measured_twice(recording: TrainingRecording, seed: int) -> Repeat | None:
    """The recording at a random speed, measured with some of its tiers before and after a change; None if voiceless."""
    random = np.random.default_rng(seed)
    played = at_speed(recording.signal(), float(np.exp(random.uniform(*np.log(SPEEDS)))))
    samples = degrade(played.signal.samples, [played.signal.samples], random, severity=0.05).samples
    samples = samples / np.abs(samples).max()
    lead_in = int(random.integers(1, LONGEST_LEAD_IN * HOP))
    later = np.pad(samples, (lead_in, 0), mode="reflect")
    later = later + random.normal(0, samples.std() * 10 ** (-random.uniform(*NOISE_DB) / 20), len(later))

    words = played.moved(recording.words) if random.random() < 0.8 else ()
    phones = played.moved(recording.phones) if random.random() < 0.25 else ()
    widening = random.uniform(*WIDENING)
    both = []
    for version, extra in ((samples, 0), (later, lead_in)):
        signal = Signal(version.astype(np.float32), played.signal.start - extra / SAMPLE_RATE)
        both.append(analyse_speech(signal, words=words, phones=phones))
    first, second = both
    return Repeat(first, second, round(lead_in / HOP), widening) if first.has_voice and second.has_voice else None
