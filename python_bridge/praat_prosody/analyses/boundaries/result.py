"""What other analyses may use of this one: where a phrase may start, by the shipped model."""

import numpy as np

from ...arrays import FloatArray
from ...speech.junctures import syllable_junctures, word_junctures
from ...speech.model_formats import read_speech_model
from ...speech.units import Speech
from .cues import SHIPPED_BOUNDARY_MODEL, BoundaryModel

__all__ = ["phrase_start_probabilities"]


def phrase_start_probabilities(speech: Speech) -> tuple[FloatArray, FloatArray]:
    """The start of each word but the first, and the probability that a phrase starts there, from the sound alone.

    Without a word tier, syllables take the place of the words.
    """
    if len(speech.syllables) < 2:
        return np.zeros(0), np.zeros(0)
    model = read_speech_model(SHIPPED_BOUNDARY_MODEL, "boundaries", BoundaryModel.from_json)
    if speech.words and model.words:
        junctures = speech.once(word_junctures)
        return junctures.resumes[:-1], model.strengths(model.words, junctures)[:-1]
    junctures = speech.once(syllable_junctures)
    return junctures.resumes, model.strengths(model.syllables, junctures)
