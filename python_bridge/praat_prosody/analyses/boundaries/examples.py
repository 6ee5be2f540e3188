"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass

from ...formats.break_labels import BREAKS
from ...formats.tiers import Tier
from ...speech.junctures import Junctures, word_junctures
from ...speech.measuring import analyse_speech
from ...speech.recording import Recording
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
    has_tiers = recording.annotation.used.keys() - {BREAKS.noun}
    bare = analyse_speech(speech.signal, recording.options) if has_tiers else speech
    return ObservedBoundaries(
        tier,
        word_junctures(speech) if speech.words else None,
        signal_junctures(bare, plain_fit(bare).commands) if len(bare.syllables) > 1 else None,
    )
