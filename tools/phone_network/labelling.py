"""Labelling each frame of a clean recording with its sound, by the Sphinx model and by cues for fading and for hiss."""

from dataclasses import dataclass

import numpy as np

from praat_prosody.arrays import FloatArray, IntArray
from praat_prosody.formats.audio.signal import HOP, Signal
from praat_prosody.prepare.alignment.acoustics import features
from praat_prosody.prepare.alignment.acoustics.sphinx import acoustic_model
from praat_prosody.prepare.alignment.decoding.forward_backward import ForwardBackward
from praat_prosody.prepare.alignment.text.languages import find_language
from praat_prosody.prepare.alignment.text.pronunciations import NOT_KNOWN, Pronouncer
from praat_prosody.prepare.alignment.text.tokens import tokenise
from praat_prosody.speech.energy import band_levels, loud_level

from ..shipped_models.voices import Sentence

SPHINX_WEIGHT = 0.22
SONORANTS = "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW L M N NG R W Y"
# In dB below loud speech: a sonorant has ended where it is this weak, and hiss this strong is no pause.
FADED_DB, HISS_DB = -32.0, -32.0
_CUE_WEIGHT, _CUE_WIDTH_DB = 2.0, 8.0
_MIDDLE_BANDS, _HIGH_BANDS = slice(10, 28), slice(30, 40)


@dataclass(frozen=True)
class LabelledSpeech:
    """Samples, and the sound of each frame. `fit` is how well the text suits them: a mean log likelihood ratio."""

    samples: FloatArray
    sounds: IntArray
    fit: float


def label(sentence: Sentence) -> LabelledSpeech | None:
    """Align the sentence with the first pronunciation of each word. None if a word has none, or the text cannot fit."""
    readings = Pronouncer(find_language(sentence.language)).pronounce(tokenise(sentence.text)[0])
    if not readings or [NOT_KNOWN] in readings:
        return None
    signal = sentence.recording.signal()
    sequence = ForwardBackward([variants[0] for variants in readings])
    powers = features.band_powers(signal)
    powers /= features.loud_power(powers)
    cepstra = features.cepstra(powers[:, features.WIDE_BANDS :])
    scores = sequence.sphinx_scores(features.streams(cepstra, np.arange(len(cepstra)), cepstra.mean(axis=0)))
    posteriors = sequence.posteriors(SPHINX_WEIGHT * scores - _CUE_WEIGHT * _penalties(sequence, signal, powers))
    if posteriors is None:
        return None
    # Each frame takes the median state of its posterior.
    states = (np.cumsum(posteriors, axis=1) < 0.5).sum(axis=1)
    ratios = (scores[np.arange(len(states)), states] - scores.mean(axis=1))[~sequence.is_pause[states]]
    frames = len(signal.samples) // HOP
    samples = signal.samples[: frames * HOP].astype(np.float16)
    return LabelledSpeech(samples, sequence.sounds[states[:frames]], float(ratios.mean()))


def _penalties(sequence: ForwardBackward, signal: Signal, powers: FloatArray) -> FloatArray:
    """From 0 to 1, as (frames, states): against a sonorant where the level has faded, and a pause in hiss.

    The Sphinx model lets vowels run on into breath, and misses an s.
    """
    overall = band_levels(signal)[:, 0]
    faded = np.clip((FADED_DB - overall + loud_level(overall)) / _CUE_WIDTH_DB + 0.5, 0, 1)
    middle, high = (10 * np.log10(powers[:, bands].mean(axis=1) + 1e-9) for bands in (_MIDDLE_BANDS, _HIGH_BANDS))
    hiss = np.clip((high - max(np.percentile(high, 8) + 10, HISS_DB)) / _CUE_WIDTH_DB, 0, 1) * (high > middle + 8)
    sonorants = [acoustic_model().sound(phone, state) for phone in SONORANTS.split() for state in range(3)]
    return np.outer(faded, np.isin(sequence.sounds, sonorants)) + np.outer(hiss, sequence.is_pause)
