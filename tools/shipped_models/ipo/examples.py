"""What the landmark finder and the movement recognisers learn from.

The finder gets the spectra of degraded speech, and the vowels of its phone tier. The recognisers get new melodies on
measured speech, with a random choice of its tiers.
"""

from dataclasses import replace

import numpy as np

from praat_prosody.analyses.ipo.examples import MovementFrames
from praat_prosody.analyses.ipo.features import paper_features, spoken_frames
from praat_prosody.analyses.ipo.inventory import Inventory, Movement
from praat_prosody.analyses.ipo.training import IpoExample
from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.tiers import Mark
from praat_prosody.speech.landmarks import labelled_landmarks, spectral_features
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.melody_features import MelodyFeatures
from praat_prosody.speech.temporal_network import TemporalNetwork
from praat_prosody.speech.units import Speech

from ..degrading import degrade
from ..repeats import repeated_features
from ..splicing import at_speed
from ..voices import TrainingRecording
from .carriers import Carrier, at_another_rate, jittered_landmarks, measured
from .melodies import composed

SPEEDS = (0.72, 1.35)


def landmark_examples(recording: TrainingRecording, copies: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """The features and true landmarks of `copies` of the recording, laid end to end, each at its own speed."""
    random, signal = np.random.default_rng(seed), recording.signal()
    speech = analyse_speech(signal, words=recording.words, phones=recording.phones)
    landmarks = labelled_landmarks(speech.times, speech.syllables)
    spoken = np.flatnonzero(landmarks[:, 0])
    features, truth = [], []
    for speed in np.exp(random.uniform(np.log(SPEEDS[0]), np.log(SPEEDS[1]), copies)):
        played = at_speed(signal, speed).signal
        samples = degrade(played.samples, [signal.samples], random, severity=random.choice([0.1, 0.3, 0.9])).samples
        old_frames = np.arange(played.frame_count) * len(signal.samples) / len(played.samples)
        is_kept = (old_frames > spoken[0] - 30) & (old_frames < spoken[-1] + 30)
        features.append(spectral_features(Signal(samples), slice(0, played.frame_count))[is_kept])
        truth.append(np.array([np.interp(old_frames, np.arange(len(t)), t) for t in landmarks.T]).T[is_kept])
    return np.vstack(features, dtype=np.float16), np.vstack(truth, dtype=np.float16)


def movement_examples(carrier: Carrier, inventory: Inventory, random: np.random.Generator) -> dict[str, IpoExample]:
    """One new melody on the carrier, as an example for the method "network" and one for "polynomial"."""
    speech, landmarks, movements = _melodic_speech(carrier, inventory, random)
    marks = [Mark(movement.start, movement.end, movement.label) for movement in movements]
    features = {
        "network": MelodyFeatures(speech, landmarks).features(slice(None)),
        "polynomial": paper_features(speech),
    }
    spoken = spoken_frames(speech)
    return {
        method: IpoExample.of(MovementFrames(speech.times, values.astype(np.float16), spoken), marks)
        for method, values in features.items()
    }


def movement_repeats(recording: TrainingRecording, finder: TemporalNetwork, seed: int) -> FloatArray | None:
    """The movement network's `repeated_features` of the recording, with its own melody."""
    return repeated_features(recording, finder, lambda *speech: MelodyFeatures(*speech).features(slice(None)), seed)


def _melodic_speech(
    carrier: Carrier, inventory: Inventory, random: np.random.Generator
) -> tuple[Speech, FloatArray | None, list[Movement]]:
    """The speech as it would be measured, its detected landmarks if it comes without phones, and the movements."""
    carrier = at_another_rate(carrier, random)
    speech = carrier.speech
    melody, movements = composed(speech, carrier.breaks, inventory, random)
    speech = measured(carrier, melody, random)
    speech = speech if random.random() < 0.5 else replace(speech, words=())
    has_phones = random.random() < 0.5
    if not has_phones or random.random() < 0.7:
        speech = replace(speech, syllables=tuple(replace(syllable, stressed=None) for syllable in speech.syllables))
    return speech, None if has_phones else jittered_landmarks(carrier.landmarks, random), movements
