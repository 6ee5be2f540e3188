"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass

from ...formats.tiers import Tier
from ...speech.junctures import Junctures, word_junctures
from ...speech.measuring import with_tiers
from ...speech.recording import Recording
from ...speech.units import Tiers
from ..fujisaki.fit import plain_fit
from .cues import signal_junctures


@dataclass(frozen=True)
class ObservedBoundaries:
    """The junctures between the words, if there are any, and between the syllables that the signal alone shows."""

    tier: Tier
    words: Junctures | None
    syllables: Junctures | None


def observe(recording: Recording, tier: Tier, method: str) -> ObservedBoundaries:
    speech = recording.speech
    bare = with_tiers(speech, Tiers())
    return ObservedBoundaries(
        tier,
        word_junctures(speech) if speech.words else None,
        signal_junctures(bare, plain_fit(bare).commands) if len(bare.syllables) > 1 else None,
    )
