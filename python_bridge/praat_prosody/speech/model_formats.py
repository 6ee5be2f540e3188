"""Measuring speech for a trained model in the way that its training speech was measured.

The version of the model's file tells which way that was. A model that `read_speech_model` gives has the right
`Measurer`, and an analysis takes all its measurements from that.

Format 1 differs from the present format in three ways: levels are as recorded, noise included; pauses are found by
their level; and the times in the user's tiers are not checked against the signal. Such a model's cues must keep their
meanings. One that learned from gapless word times, say, finds a pause in the length of a word, and would find none if
the word were trimmed for it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..arrays import BoolArray, FloatArray, Seconds, runs
from ..formats.audio.signal import FRAME_STEP
from ..formats.models import read_model_and_version
from ..formats.tiers import Segment
from .junctures import Junctures, word_junctures
from .recording import Recording
from .segmentation import labelled_spans, labelled_syllables, segment_unlabelled
from .syllables import Sonority
from .units import TIE, Speech

Value = TypeVar("Value")


class Measurer:
    """Gives a model the measurements of a recording. This class does so for the present format."""

    def speech(self, recording: Recording) -> Speech:
        """The recording's frames, pauses, syllables and words."""
        return recording.speech

    def once(self, recording: Recording, measure: Callable[[Speech], Value]) -> Value:
        """`measure` applied to that speech, computed only once per recording."""
        return self.speech(recording).once(measure)

    def word_junctures(self, recording: Recording) -> Junctures:
        """The cues at each word's end. There must be a word and a syllable."""
        return self.once(recording, word_junctures)

    def record_constants(self) -> dict[str, Any]:
        """What a TextGrid's record must store for `recorded_measurer` to give this measurer again."""
        return {}


_PRESENT_FORMAT = Measurer()


@dataclass(frozen=True)
class SpeechModel:
    """The base of the models that may have been trained on speech that was measured in another way."""

    measurer: Measurer = field(default=_PRESENT_FORMAT, kw_only=True)


Model = TypeVar("Model", bound=SpeechModel)


def read_speech_model(path: Path, kind: str, build: Callable[[dict[str, Any]], Model]) -> Model:
    """As `formats.models.read_model`, and the model has the measurer for its file's format."""
    model, version = read_model_and_version(path, kind, build)
    return replace(model, measurer=_FORMAT_1) if version == 1 else model


def measurer_of(model: SpeechModel | None) -> Measurer:
    """The model's measurer, or the present format's for a method that has no model."""
    return _PRESENT_FORMAT if model is None else model.measurer


def recorded_measurer(constants: Mapping[str, Any]) -> Measurer:
    """The measurer of an earlier run, from its constants in the TextGrid's record."""
    return _FORMAT_1 if constants.get(_FORMAT_1_KEY) else _PRESENT_FORMAT


# Users' TextGrids hold this key, for the runs that used a model of format 1.
_FORMAT_1_KEY = "literal_tiers"
# Shorter silences inside speech are mostly stop closures.
SHORTEST_SILENCE = 0.13
# Unvoiced sound below this level between two silences is a breath or a click, and part of the pause.
BREATH_DB = -24.0


class _Format1Measurer(Measurer):
    """Takes every measurement from `_format_1_speech`."""

    def speech(self, recording: Recording) -> Speech:
        return recording.once(_format_1_speech)

    def record_constants(self) -> dict[str, Any]:
        return {_FORMAT_1_KEY: True}


_FORMAT_1 = _Format1Measurer()


def _format_1_speech(speech: Speech) -> Speech:
    """The same F0, with the levels, pauses and syllables that a model of format 1 expects.

    Unlike `segmentation.segment`, this looks for no pauses inside labels, nor for the syllables of unknown words.
    """
    intensity, bands = speech.recorded_levels[:, 0], speech.recorded_levels[:, 1:]
    silences = silences_by_level(speech.times, intensity, speech.voiced, speech.end)
    sonority = Sonority.measure(speech.times, bands, speech.voiced)
    tiers, whole = speech.given_tiers.without_pause_labels(), Segment(speech.start, speech.end)
    syllables = labelled_syllables(sonority, tiers, labelled_spans(tiers, whole))
    pauses, unlabelled_syllables = segment_unlabelled(sonority, speech.weights, silences, tiers, whole)
    return replace(
        speech,
        intensity=intensity,
        bands=bands,
        silences=tuple(silences),
        pauses=tuple(sorted(pauses, key=attrgetter("start"))),
        syllables=tuple(sorted(syllables + unlabelled_syllables, key=attrgetter("start"))),
        words=tiers.words,
        labelled_words=tiers.words,
        phones=tiers.phones,
    )


def silences_by_level(times: FloatArray, intensity: FloatArray, voiced: BoolArray, end: Seconds) -> list[Segment]:
    """The quiet, unvoiced stretches, those before the first and after the last speech included.

    `intensity` is in dB relative to loud vowels. Quiet is less than 7 dB above the noise floor, with that threshold
    kept between -36 and -20 dB.
    """
    if not voiced.any():
        return [Segment(float(times[0]), end)]
    noise = float(np.percentile(intensity, 3))
    threshold = float(np.clip(noise + 7, -36, -20))
    silences = []
    for first, stop in runs(~voiced & (intensity < max(BREATH_DB, threshold))):
        quiet = first + np.flatnonzero(intensity[first:stop] < threshold)
        if len(quiet) == 0:
            continue
        start = float(times[0] if first == 0 else times[quiet[0]] - FRAME_STEP / 2)
        finish = end if stop == len(times) else float(times[quiet[-1]] + FRAME_STEP / 2)
        shortest = 2 * FRAME_STEP if first == 0 or stop == len(times) else SHORTEST_SILENCE
        if finish - start >= shortest - TIE:
            silences.append(Segment(start, finish))
    return silences
