"""Speech as models of format 1 learned it: levels as recorded, pauses by their level, and tiers taken at their word.

Such a model's cues must keep their meanings. One that learned from gapless word times, say, finds a pause in the
length of a word, and would find none if the word were trimmed for it.
"""

from dataclasses import replace

import numpy as np

from ..arrays import BoolArray, FloatArray, Seconds, runs
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .junctures import Junctures, word_junctures
from .recording import Recording
from .segmentation import segment
from .syllables import Sonority
from .units import TIE, Speech

# Shorter silences inside speech are mostly stop closures.
SHORTEST_SILENCE = 0.13
# Unvoiced sound below this level between two silences is a breath or a click, and part of the pause.
BREATH_DB = -24.0


def silences_by_level(times: FloatArray, intensity: FloatArray, voiced: BoolArray, end: Seconds) -> list[Segment]:
    """Pauses in the signal, those before the first and after the last speech included."""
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
        if finish - start >= (2 * FRAME_STEP if first == 0 or stop == len(times) else SHORTEST_SILENCE) - TIE:
            silences.append(Segment(start, finish))
    return silences


def literal_speech(speech: Speech) -> Speech:
    """The same F0, with the levels, pauses and syllables that a model of format 1 expects."""
    intensity, bands = speech.recorded_levels[:, 0], speech.recorded_levels[:, 1:]
    silences = silences_by_level(speech.times, intensity, speech.voiced, speech.end)
    sonority, tiers = Sonority.measure(speech.times, bands, speech.voiced), speech.given_tiers.without_pause_labels()
    pauses, syllables = segment(
        sonority, speech.weights, silences, tiers, Segment(speech.start, speech.end), literal=True
    )
    return replace(
        speech,
        intensity=intensity,
        bands=bands,
        silences=tuple(silences),
        pauses=tuple(pauses),
        syllables=tuple(syllables),
        words=tiers.words,
        labelled_words=tiers.words,
        phones=tiers.phones,
    )


def speech_for(recording: Recording, *, literal: bool) -> Speech:
    return recording.once(literal_speech) if literal else recording.speech


def word_junctures_for(recording: Recording, *, literal: bool) -> Junctures:
    return recording.once(_literal_junctures if literal else word_junctures)


def _literal_junctures(speech: Speech) -> Junctures:
    return word_junctures(literal_speech(speech))
