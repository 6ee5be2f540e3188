"""The units that get a prominence (words, or syllables if there is no word tier), and where an accent lies in one."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from ...arrays import Seconds
from ...formats.tiers import Segment
from ...speech.units import Speech, Syllable
from .accent_network import AccentScores

# Where the labels mark stress, an accent on another syllable needs this many more log odds.
STRESS_BONUS = 3.0
# An accent is put at least this far inside its word.
_MARGIN: Seconds = 0.015


class Unit(NamedTuple):
    """A word or syllable. `labelled` has its times in the user's tier, and `spoken` those at which it is spoken."""

    labelled: Segment
    spoken: Segment
    syllables: tuple[Syllable, ...]


class AccentPlace(NamedTuple):
    """Where a unit would be accented, if it is: on its `number`th syllable, counted from 1."""

    number: int
    syllable: Syllable
    time: Seconds


def units_of(speech: Speech) -> list[Unit]:
    """The words, each with the syllables whose middles lie in it; without words, the syllables themselves."""
    if not speech.words:
        spans = [Segment(syllable.start, syllable.end) for syllable in speech.syllables]
        return [Unit(span, span, (syllable,)) for span, syllable in zip(spans, speech.syllables, strict=True)]
    middles = [(syllable.start + syllable.end) / 2 for syllable in speech.syllables]
    units = []
    for labelled, spoken in zip(speech.labelled_words, speech.words, strict=True):
        inside = speech.syllables[bisect_left(middles, spoken.start) : bisect_left(middles, spoken.end)]
        units.append(Unit(labelled, spoken, inside))
    return units


def accent_place(unit: Unit, speech: Speech, scores: AccentScores) -> AccentPlace:
    """The syllable where the accent network finds an accented vowel likeliest, and the time of that vowel.

    A word with no vowel counts as one syllable.
    """
    start, end = unit.spoken.start, unit.spoken.end
    syllables = unit.syllables or (Syllable(start, end, start, end, end),)
    odds = [scores.vowel_odds(speech.frames(syllable.start, syllable.end)) for syllable in syllables]
    peaks = [frame_odds.max() + STRESS_BONUS * bool(s.stressed) for frame_odds, s in zip(odds, syllables, strict=True)]
    best = int(np.argmax(peaks))
    syllable = syllables[best]
    if speech.phones:
        time = (syllable.vowel_onset + syllable.vowel_end) / 2
    else:
        # Syllables from the signal may run together, and then the network's scores show best which vowel is meant.
        times = speech.times[speech.frames(syllable.start, syllable.end)]
        time = float(np.average(times, weights=np.exp(odds[best] - odds[best].max())))
    first, last = max(start, unit.labelled.start), min(end, unit.labelled.end)
    margin = min(_MARGIN, (last - first) / 2)
    return AccentPlace(best + 1, syllable, round(min(max(time, first + margin), last - margin), 4))
