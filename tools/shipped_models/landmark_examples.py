"""What the landmark finder learns from: the spectra of degraded speech, and the vowels of its phone tier."""

import numpy as np

from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.speech.landmarks import labelled_landmarks, spectral_features
from praat_prosody.speech.measuring import analyse_speech

from .degrading import degrade
from .splicing import at_speed
from .voices import TrainingRecording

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
