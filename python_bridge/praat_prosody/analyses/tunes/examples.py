"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass
from itertools import pairwise

from ...arrays import FloatArray
from ...formats.tiers import Segment, Tier
from ...speech.recording import Recording
from .cues import measure_tune, utterances


@dataclass(frozen=True)
class ObservedTunes:
    """One recording for training: the user's tier, and each of its labels with the cues; None with too little F0."""

    tier: Tier
    examples: list[tuple[str, FloatArray | None]]


def observe(recording: Recording, tier: Tier, method: str) -> ObservedTunes:
    """Measure each labelled interval. A point stands for the speech since the point before it, or for all of it."""
    marks = tier.labelled
    spans = [Segment(mark.start, mark.end) for mark in marks]
    if not tier.is_interval:
        (whole,) = utterances(recording, None)
        edges = [whole.start, *(mark.start for mark in marks[:-1]), whole.end]
        spans = [Segment(start, end) for start, end in pairwise(edges)]
    tunes = (measure_tune(recording.speech, span) for span in spans)
    labels = (" ".join(mark.text.split()) for mark in marks)
    return ObservedTunes(tier, [(label, tune and tune.cues) for label, tune in zip(labels, tunes, strict=False)])
