"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass, replace

from ...annotations.tier_finder import WORDS
from ...arrays import Seconds
from ...formats.tiers import Mark, Tier
from ...speech.junctures import Junctures, syllable_junctures, word_junctures
from ...speech.measuring import with_tiers
from ...speech.model_formats import measurer_of
from ...speech.recording import Recording
from ...speech.units import UnitTiers
from ..whisper_cues import WHISPER, whisper_cues, whisper_name
from .boundary import Boundary, at_labelled_ends


@dataclass(frozen=True)
class ObservedBoundaries:
    """The junctures between the words, if there are any, and between the syllables that the signal alone shows."""

    tier: Tier
    words: Junctures | None
    syllables: Junctures | None
    labelled_words: tuple[Mark, ...]  # as the word tier has them
    written_at: dict[Seconds, Seconds]  # where the tier gets a boundary that is found at a word's end
    whisper_model: str = ""  # if the cues of the words include its own


def observe(recording: Recording, tier: Tier, method: str) -> ObservedBoundaries:
    """Measure the junctures of a recording whose boundaries are labelled in `tier`."""
    speech = recording.speech
    without_tiers = with_tiers(speech, UnitTiers())
    ends = [Boundary(word.end, 1.0) for word in speech.words]
    words = word_junctures(speech) if speech.words else None
    if method == WHISPER:
        if words is None:
            raise recording.annotation.missing(WORDS, "leave out --method whisper")
        words = replace(words, cues=words.cues | whisper_cues(recording, measurer_of(None)))
    return ObservedBoundaries(
        tier,
        words,
        syllable_junctures(without_tiers) if len(without_tiers.syllables) > 1 else None,
        tuple(Mark(word.start, word.end, word.label) for word in speech.given_tiers.without_pause_labels().words),
        {found.time: written.time for found, written in zip(ends, at_labelled_ends(ends, speech), strict=True)},
        whisper_name(recording) if method == WHISPER else "",
    )
