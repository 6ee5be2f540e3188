"""The accent network: it detects accents, their shapes and the endings of phrases from F0, loudness and timing.

Stored models address the columns by position, so none of `ACCENT_FEATURES` or of the outputs may move.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import FloatArray, IntArray, Seconds, softmax
from ...formats.models import read_model
from ...formats.tiers import Segment
from ...speech.landmarks import detected_landmarks
from ...speech.melody_features import MELODY_FEATURES, MelodyFeatures
from ...speech.pauses import within
from ...speech.temporal_network import TemporalNetwork
from ...speech.units import Speech
from ..ipo.result import shipped_landmark_finder

SHIPPED_ACCENT_NETWORK = Path(__file__).parent / "data" / "listener.json"
# What the pitch does at an accented syllable, whatever a transcription system calls it.
SHAPES = ("peak", "early-fall", "plateau", "rise", "dip", "late-peak")
# And what it does last in a phrase.
ENDINGS = ("low", "level", "high")
ACCENT_FEATURES = (*MELODY_FEATURES, "in_word", "word_length", "place_in_word")
# The outputs: the log odds of an accented word and of an accented vowel, then scores of the shapes and endings.
WORD, VOWEL = 0, 1
SHAPE_COLUMNS = slice(2, 2 + len(SHAPES))
ENDING_COLUMNS = slice(SHAPE_COLUMNS.stop, SHAPE_COLUMNS.stop + len(ENDINGS))
# The network takes every second frame.
STRIDE = 2
_USUAL_WORD: Seconds = 0.3
_LONGEST_OVERHANG: Seconds = 0.5
# In a dialogue, the outputs are needed up to this many frames outside the speaker's turns.
_TURN_REACH = 100


class AccentFeatures:
    """The network's input for one recording, made a block at a time. A step is `STRIDE` frames; `length` counts steps.

    `landmarks` are those that were detected in the signal, or None if a phone tier gives them.
    """

    def __init__(self, speech: Speech, landmarks: FloatArray | None) -> None:
        self.melody = MelodyFeatures(speech, landmarks)
        # The columns in_word, word_length and place_in_word, which are 0 outside the words.
        self.words = np.zeros((len(speech.times), 3), np.float16)
        for word in speech.words:
            frames = speech.frames(word.start, word.end)
            self.words[frames, :2] = 1.0, 1.5 * np.log(np.clip(word.duration / _USUAL_WORD, 0.1, 4))
            self.words[frames, 2] = np.linspace(-1, 1, frames.stop - frames.start)
        self.length = -(-len(speech.times) // STRIDE)  # rounded up

    def features(self, steps: slice) -> FloatArray:
        """The input at these steps, as (steps, `ACCENT_FEATURES`)."""
        frames = slice(steps.start * STRIDE, steps.stop * STRIDE, STRIDE)
        return np.hstack([self.melody.features(frames), self.words[frames]], dtype=np.float32)


@dataclass(frozen=True, eq=False, repr=False)
class AccentScores:
    """The network's outputs for a recording, as (frames, outputs)."""

    outputs: FloatArray

    @property
    def frame_word_odds(self) -> FloatArray:
        """For each frame, the log odds that it lies in an accented word."""
        return self.outputs[:, WORD]

    def word_odds(self, frames: slice) -> float:
        """The log odds that the word with these frames has an accent."""
        return float(self.outputs[frames, WORD].mean())

    def vowel_odds(self, frames: slice) -> FloatArray:
        """For each frame, the log odds that it lies in an accented vowel."""
        return self.outputs[frames, VOWEL]

    def shapes(self, frames: slice) -> FloatArray:
        """The probabilities of the `SHAPES`, given that there is an accent."""
        return softmax(self.outputs[frames, SHAPE_COLUMNS].mean(axis=0))

    def endings(self, frames: slice | IntArray) -> FloatArray:
        """The probabilities of the `ENDINGS`, given that a phrase ends."""
        return softmax(self.outputs[frames, ENDING_COLUMNS].mean(axis=0))


def accent_scores(speech: Speech, network: TemporalNetwork | None = None) -> AccentScores:
    """Run the accent network, by default the shipped one, over the speech. Other speakers' turns get 0."""
    network = network or read_model(SHIPPED_ACCENT_NETWORK, "listener", build_accent_network)
    speech = replace(speech, pauses=tuple(pauses_after_voice(speech)))
    landmarks = None if speech.phones else detected_landmarks(speech.signal, shipped_landmark_finder())
    inputs = AccentFeatures(speech, landmarks)
    wanted = speech.near_turns(_TURN_REACH)[::STRIDE]
    steps = np.vstack(list(network.in_blocks(inputs.features, inputs.length, wanted)))
    return AccentScores(np.repeat(steps, STRIDE, axis=0)[: len(speech.times)])


def build_accent_network(data: dict[str, Any]) -> TemporalNetwork:
    """The network in a model file's JSON. Raises ValueError if it has the wrong number of outputs."""
    network = TemporalNetwork.from_json(data["network"], len(ACCENT_FEATURES))
    if network.width_out != ENDING_COLUMNS.stop:
        raise ValueError("the network has other outputs")
    return network


def pauses_after_voice(speech: Speech) -> Iterator[Segment]:
    """The pauses, each starting only when the voice has stopped.

    A word tier may end before the voice does, and so hide the end of a tune. Such a pause starts later here.
    """
    for pause in speech.pauses:
        silence = next(iter(within(speech.silences, pause)), None)
        limit = min(silence.start if silence else pause.end, pause.start + _LONGEST_OVERHANG)
        voice = speech.trusted_frames(pause.start, limit, least_weight=0.3)
        voice_goes_on = len(voice) > 3 and pause.start > speech.start
        start = float(speech.times[voice[-1]]) + 0.02 if voice_goes_on else pause.start
        if start < pause.end:
            yield Segment(start, pause.end)
