"""Pauses and syllables: from the tiers where they label the speech, and from the signal elsewhere."""

from collections.abc import Sequence

from ..arrays import FloatArray
from ..formats.tiers import Segment
from .pauses import gaps, holds_speech, within
from .reconciling import LONGEST_CLOSURE
from .syllables import Sonority, syllables_from_phones, syllables_from_signal, syllables_from_tier, vowels_of
from .units import Syllable, Tiers

# A word with no vowel that is no longer than this is a consonant, as the Russian "s" and the French "l'".
LONGEST_CONSONANT = 0.12


def segment(
    sonority: Sonority,
    weights: FloatArray,
    silences: Sequence[Segment],
    tiers: Tiers,
    whole: Segment,
    *,
    literal: bool = False,
) -> tuple[list[Segment], list[Syllable]]:
    """The pauses and the syllables of `whole`. With `literal`, nothing inside a label is taken from the signal."""
    pauses, syllables = [], _labelled_syllables(sonority, silences, tiers, whole, literal)
    for gap in gaps(tiers.largest, whole.start, whole.end):
        if tiers.largest and not holds_speech(gap, sonority.times, weights):
            pauses.append(gap)
        else:
            inside = within(silences, gap)
            pauses += inside
            syllables += syllables_from_signal(sonority, gaps(inside, gap.start, gap.end), at_least_one=False)
    if not literal:
        pauses += [pause for unit in tiers.largest for pause in _inner_pauses(silences, unit)]
    return sorted(pauses, key=lambda pause: pause.start), sorted(syllables, key=lambda syllable: syllable.start)


def _inner_pauses(silences: Sequence[Segment], unit: Segment) -> list[Segment]:
    """Those in a broken word, or in an interval that holds several words."""
    return [pause for pause in within(silences, unit) if pause.duration >= LONGEST_CLOSURE]


def _labelled_syllables(
    sonority: Sonority, silences: Sequence[Segment], tiers: Tiers, whole: Segment, literal: bool
) -> list[Syllable]:
    """The syllables of the labelled speech, from the best tier that there is."""
    vowels = vowels_of(tiers.phones)
    if tiers.syllables:
        return syllables_from_tier(sonority, tiers.syllables, vowels)
    spans = list(tiers.words) or gaps(gaps(tiers.phones, whole.start, whole.end), whole.start, whole.end)
    if not literal:
        spans = [piece for span in spans for piece in _without_pauses(silences, span)]
    if not vowels:
        return syllables_from_signal(sonority, spans, at_least_one=bool(tiers.words))
    syllables = syllables_from_phones(sonority, spans, tiers.phones, vowels)
    if not literal:
        # An aligner gives a word that it does not know one phone, such as "spn". The signal shows its syllables.
        unknown = [span for span in spans if span.duration > LONGEST_CONSONANT and not within(vowels, span)]
        syllables += syllables_from_signal(sonority, unknown, at_least_one=False)
    return syllables


def _without_pauses(silences: Sequence[Segment], span: Segment) -> list[Segment]:
    inner = _inner_pauses(silences, span)
    return (gaps(inner, span.start, span.end) if inner else []) or [span]
