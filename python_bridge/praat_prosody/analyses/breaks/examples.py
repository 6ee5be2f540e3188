"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass, replace

import numpy as np

from ...annotations.tier_finder import WORDS
from ...arrays import FloatArray
from ...errors import TierError
from ...formats.tiers import Tier
from ...speech.junctures import Junctures, word_junctures
from ...speech.model_formats import measurer_of
from ...speech.recording import Recording
from ..whisper_cues import WHISPER, whisper_cues, whisper_name
from .kang_lda import syllable_tones


@dataclass(frozen=True)
class ObservedBreaks:
    """One recording's labelled tier, the cues at its word ends, and its `syllable_tones`."""

    tier: Tier
    junctures: Junctures
    tones: FloatArray
    whisper_model: str = ""  # if the cues include its own


def observe(recording: Recording, tier: Tier, method: str) -> ObservedBreaks:
    """Measure the word ends of a recording whose breaks are labelled in `tier`. It must have a word tier."""
    speech, annotation = recording.speech, recording.annotation
    if not speech.words:
        raise annotation.missing(WORDS)
    if not tier.labelled:
        raise TierError(f'{annotation.name}: tier "{tier.name}" is empty. Label it, or take the recording out.')
    junctures = word_junctures(speech)
    # The labels stand at the user's word ends, which may lie at either end of a pause.
    ends = [word.end for word in speech.labelled_words]
    junctures = replace(junctures, times=np.minimum(junctures.times, ends), resumes=np.maximum(junctures.resumes, ends))
    if method != WHISPER:
        return ObservedBreaks(tier, junctures, syllable_tones(speech, junctures))
    junctures = replace(junctures, cues=junctures.cues | whisper_cues(recording, measurer_of(None)))
    return ObservedBreaks(tier, junctures, syllable_tones(speech, junctures), whisper_name(recording))
