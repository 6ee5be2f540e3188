"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass

from ...formats.tiers import Tier
from ...speech.recording import Recording
from .model import UnitCues, measure_cues
from .options import ProminenceOptions


@dataclass(frozen=True)
class ObservedAccents:
    """One recording for training: the user's tier of accents, and the cues of its words or syllables."""

    tier: Tier
    measured: UnitCues


def observe(recording: Recording, tier: Tier, method: str) -> ObservedAccents:
    """Measure the cues of a recording whose accents are marked in `tier`."""
    options = recording.options if isinstance(recording.options, ProminenceOptions) else ProminenceOptions()
    return ObservedAccents(tier, measure_cues(recording, options))
