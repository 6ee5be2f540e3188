"""What is measured of a tune. Stored models address the cues by position, so none may move or change its meaning.

A tune is its shape, so the contour is taken from its own mean and by its own spread. Voices can then be mixed.
"""

from typing import NamedTuple

import numpy as np

from ...annotations.labels import is_pause
from ...annotations.tier_finder import TierKind
from ...arrays import FloatArray, softmax
from ...formats.tiers import Segment
from ...speech.endings import measure_ending
from ...speech.recording import Recording
from ...speech.units import Speech
from ..prominence.result import ENDING_COLUMNS, ENDINGS, SHAPE_COLUMNS, SHAPES, accent_scores

POINTS = 20
CONTOUR_CUES = tuple(f"shape_{point}" for point in range(1, POINTS + 1))
ENDING_CUES = ("heard_rise", "last_rise", "last_height", "over_peak")
TUNE_CUES = (
    *CONTOUR_CUES,
    *ENDING_CUES,
    "last_level",
    *(f"slope_{point}" for point in range(2, POINTS)),
    *(f"{name}_in_half_{half}" for half in (1, 2) for name in ("accent", *SHAPES)),
    *(f"ending_{name}" for name in ENDINGS),
)
UTTERANCES = TierKind("tune's", "--tunes-tier", (), bool, needs_intervals=True)
# A stretch needs this much F0 for a tune, in frames of full weight; and this much at either end is left out as faint.
_LEAST_VOICE, _FAINT_EDGE = 3.0, 0.3
# In semitones. This is added to a contour's spread, so that a level one is not blown up into a shape.
_LEAST_SPREAD = 1.0


class MeasuredTune(NamedTuple):
    """A stretch with its `TUNE_CUES`, and its contour at `POINTS` even steps, in semitones from their mean.

    `support` runs from 0 to 1, and is low if its last F0 is missing or disputed.
    """

    span: Segment
    cues: FloatArray
    contour: FloatArray
    support: float


def utterances(recording: Recording, tier_name: str | None) -> list[Segment]:
    """The labelled intervals of that tier in the time range; without one, the speech of the whole range."""
    scope, span, speech = recording.selection.scope, recording.span, recording.selected
    if tier_name:
        marks = recording.marks_of_voice(recording.annotation.require(UTTERANCES, tier_name)).labelled
        return [
            Segment(*mark) for mark in marks if not is_pause(mark.text) and scope.holds((mark.start + mark.end) / 2)
        ]
    spoken = [unit for unit in speech.labelled_words or speech.syllables if scope.holds((unit.start + unit.end) / 2)]
    return [Segment(max(spoken[0].start, span.start), min(spoken[-1].end, span.end)) if spoken else span]


def measure_tune(speech: Speech, span: Segment) -> MeasuredTune | None:
    """None if the stretch has too little F0."""
    frames = speech.frames(span.start, span.end)
    voice = np.cumsum(speech.weights[frames])
    ending = measure_ending(speech, span)
    if voice[-1] < _LEAST_VOICE or ending is None:
        return None
    first, last = frames.start + np.searchsorted(voice, [_FAINT_EDGE, voice[-1] - _FAINT_EDGE])
    places = np.linspace(first, last, POINTS)
    contour = np.interp(places, np.arange(len(speech.times)), speech.semitones)
    contour -= contour.mean()
    of_ending = [
        np.tanh(ending.rise_odds / 2),
        np.arcsinh(ending.rise / 2),
        np.clip(ending.height, -0.5, 1.5),
        np.arcsinh(ending.over_peak / 2),
        ending.level_db / 10,
    ]
    scores, nearest = speech.once(accent_scores), np.rint(places).astype(int)
    of_accents = [
        [
            np.tanh(scores.frame_word_odds[half].mean() / 4),
            *softmax(scores.outputs[half, SHAPE_COLUMNS].mean(axis=0) / 2),
        ]
        for half in np.split(nearest, 2)
    ]
    of_endings = softmax(scores.outputs[nearest[-3:], ENDING_COLUMNS].mean(axis=0) / 2)
    shape, slopes = contour / np.hypot(contour.std(), _LEAST_SPREAD), np.arcsinh(contour[2:] - contour[:-2])
    return MeasuredTune(
        span, np.concatenate([shape, of_ending, slopes, *of_accents, of_endings]), contour, ending.support
    )


def corpus_examples(recording: Recording) -> list[list[float]]:
    """The cues of each of a recording's tunes, for the first pass of --tunes."""
    spans = utterances(recording, getattr(recording.options, "tunes_tier", None)) if recording.speech.has_voice else []
    return [tune.cues.tolist() for span in spans if (tune := measure_tune(recording.speech, span))]
