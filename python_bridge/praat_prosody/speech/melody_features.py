"""The input of the networks for pitch movements and accents: F0, energy, voicing and vowel landmarks per frame.

Stored models address the columns by position, so none of `MELODY_FEATURES` may move or change its meaning.
"""

import numpy as np

from ..arrays import FloatArray
from .contour import local_mean, relative_f0
from .landmarks import LANDMARKS, labelled_landmarks, pulses
from .pauses import speech_stretches
from .units import Speech

# F0 is compared with that at these distances, in frames, from the one that is classified.
_F0_OFFSETS = (-24, -12, -6, -2, 2, 6, 12, 24)
_TRACKS = (
    *("f0", "f0_in_range", "pitch_range", "f0_weight", "voiced"),
    *("loudness", "low_band", "middle_band", "high_band"),
    *("in_speech", "since_first_voice", "until_last_voice"),
    *LANDMARKS,
    *("landmarks_are_labelled", "stress", "word_edge"),
)
MELODY_FEATURES = (*(f"f0_change_at_{place}" for place in _F0_OFFSETS), *_TRACKS)
_SILENT_DB = -45


class MelodyFeatures:
    """The `MELODY_FEATURES` of a recording, each scaled to about unit size.

    `detected_landmarks` are as (frames, `LANDMARKS`), or None to take the landmarks from the syllables of `speech`.
    F0 is held level beyond the frame's stretch of speech, so that a reset across a pause is no movement.
    """

    def __init__(self, speech: Speech, detected_landmarks: FloatArray | None) -> None:
        times = speech.times
        self.f0 = relative_f0(speech)
        # For each frame, the first and last frame with trusted F0 in its stretch of speech; in a pause, itself.
        self.first_voice, self.last_voice = np.arange(len(times)), np.arange(len(times))
        in_speech, stress = np.zeros(len(times)), np.zeros(len(times))
        for span in speech_stretches(speech):
            frames = speech.frames(span.start, span.end)
            trusted = speech.trusted_frames(span.start, span.end)
            in_speech[frames] = 1.0
            if len(trusted):
                self.first_voice[frames], self.last_voice[frames] = trusted[0], trusted[-1]
        for syllable in speech.syllables:
            if syllable.stressed is not None:
                stress[speech.frames(syllable.vowel_onset, syllable.vowel_end)] = 2.0 * syllable.stressed - 1
        frame_f0 = self.f0[np.clip(np.arange(len(times)), self.first_voice, self.last_voice)] * in_speech
        pitch_range = np.sqrt(local_mean(self.f0**2, speech.weights) + 0.25)
        levels = np.maximum([speech.intensity, *speech.bands.T], _SILENT_DB) / 12 + 1.5
        landmarks = labelled_landmarks(times, speech.syllables) if detected_landmarks is None else detected_landmarks
        tracks = {
            "f0": frame_f0 / 4,
            "f0_in_range": np.arcsinh(frame_f0 / pitch_range),
            "pitch_range": 2 * np.log(pitch_range / 3),
            "f0_weight": 2 * speech.weights,
            "voiced": speech.voiced,
            **dict(zip(("loudness", "low_band", "middle_band", "high_band"), levels, strict=True)),
            "in_speech": in_speech,
            "since_first_voice": 2 * np.tanh((times - times[self.first_voice]) / 0.4),
            "until_last_voice": 2 * np.tanh((times[self.last_voice] - times) / 0.4),
            **dict(zip(LANDMARKS, 2 * landmarks.T, strict=True)),
            "landmarks_are_labelled": np.full(len(times), detected_landmarks is None),
            "stress": stress,
            "word_edge": 2 * pulses(times, [time for word in speech.words for time in (word.start, word.end)]),
        }
        self.tracks = np.stack([tracks[name] for name in _TRACKS], axis=1, dtype=np.float16)

    def features(self, frames: slice) -> FloatArray:
        """The features of these frames, as (frames, `MELODY_FEATURES`)."""
        index = np.arange(*frames.indices(len(self.f0)))[:, None]
        first, last = self.first_voice[frames, None], self.last_voice[frames, None]
        changes = self.f0[np.clip(index + _F0_OFFSETS, first, last)] - self.f0[np.clip(index, first, last)]
        return np.hstack(
            [np.arcsinh(changes / np.sqrt(np.abs(_F0_OFFSETS)) * 2), self.tracks[frames]], dtype=np.float32
        )
