"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass

from ...arrays import FloatArray
from ...errors import TierError
from ...formats.tier_finder import WORDS
from ...formats.tiers import Tier
from ...speech.junctures import Junctures, word_junctures
from ...speech.recording import Recording
from .kang import syllable_tones


@dataclass(frozen=True)
class ObservedBreaks:
    tier: Tier
    junctures: Junctures
    tones: FloatArray


def observe(recording: Recording, tier: Tier, method: str) -> ObservedBreaks:
    speech, annotation = recording.speech, recording.annotation
    if not speech.words:
        raise annotation.missing(WORDS)
    if not tier.labelled:
        raise TierError(f'{annotation.name}: tier "{tier.name}" is empty. Label it, or take the recording out.')
    junctures = word_junctures(speech)
    return ObservedBreaks(tier, junctures, syllable_tones(speech, junctures))
