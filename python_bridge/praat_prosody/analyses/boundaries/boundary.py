"""A phrase boundary, as every method returns it, and its place in the user's word tier."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Seconds
from ...formats.tiers import Segment
from ...speech.segmentation import LONGEST_CLOSURE
from ...speech.units import Speech


@dataclass(frozen=True)
class Boundary:
    """The end of a phrase inside the speech."""

    time: Seconds
    strength: float  # 0 to 1


def snap_to_words(boundaries: Sequence[Boundary], words: Sequence[Segment], *, reach: Seconds = 0.4) -> list[Boundary]:
    """Move each boundary to the end of the word before the nearest word juncture, if that is within `reach`.

    Of two boundaries at one juncture, the stronger stays.
    """
    if len(words) < 2:
        return list(boundaries)
    ends, starts = np.array([word.end for word in words[:-1]]), np.array([word.start for word in words[1:]])
    strengths: dict[Seconds, float] = {}
    for boundary in boundaries:
        distances = np.maximum(ends - boundary.time, boundary.time - starts)
        nearest = int(np.argmin(distances))
        time = float(ends[nearest]) if distances[nearest] <= reach else boundary.time
        strengths[time] = max(strengths.get(time, 0.0), boundary.strength)
    return [Boundary(time, strength) for time, strength in sorted(strengths.items())]


def at_labelled_ends(boundaries: Sequence[Boundary], speech: Speech) -> list[Boundary]:
    """Give each boundary at a word's end the user's exact time for that end, unless it lies far out in the pause."""
    exact = {
        spoken.end: labelled.end
        for spoken, labelled in zip(speech.words, speech.labelled_words, strict=True)
        if labelled.end - spoken.end < LONGEST_CLOSURE
    }
    return [Boundary(exact.get(boundary.time, boundary.time), boundary.strength) for boundary in boundaries]
