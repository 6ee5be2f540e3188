"""Pauses and syllables: from the user's tiers, checked against the signal, and from the signal elsewhere.

Aligners and recognisers put pauses inside words, leave gaps in running speech, and give silence all kinds of labels. So
`reconcile` first finds the times at which each word, syllable and phone is really spoken, and the analyses use those.
The user's tiers are never changed. `segment` then divides the recording into pauses and syllables.
"""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from ..annotations.labels import is_pause, looks_like_word
from ..arrays import BoolArray, FloatArray, Seconds
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .pauses import UNLABELLED_VOICE, gaps, holds_speech, within
from .syllables import Sonority, syllables_from_phones, syllables_from_signal, syllables_from_tier, vowels_of
from .units import TIE, Syllable, TierMatch, UnitTiers, frame_span

# A unit is trimmed only if this much of it is pause. Less may be a stop closure, or a weak fricative in noise.
LEAST_TRIMMED = 0.1
# A silence inside a word is a pause, and not a long consonant, from this length on.
LONGEST_CLOSURE = 0.25
# Speech that such a pause cuts off from the rest of its word, and is no longer than this, belongs to the neighbour.
LONGEST_STRAY = 0.2
# With less sound than this in it, an interval is silent.
LEAST_SOUND = 0.05
# Rough times may put a short word into a pause. Silent words that last this long together were not spoken there.
LONGEST_MISPLACED = 0.3
# A word that lasts longer than this has been stretched over a pause.
LONGEST_WORD = 1.0
# A gap in a tier is no pause where the voice is this loud, in dB relative to loud vowels, for at least this long.
LOUD_DB, LEAST_LOUD = -16.0, 0.04


@dataclass(frozen=True)
class Reconciled:
    """The user's tiers after they have been checked against the signal."""

    spoken: UnitTiers  # at the times of the speech
    labelled_words: tuple[Segment, ...]  # the same words, at the user's times
    silent: tuple[tuple[Segment, ...], ...]  # runs of labels that were taken for pauses


def reconcile(given: UnitTiers, silences: Sequence[Segment], loud: Sequence[Segment]) -> Reconciled:
    """Drop the labels that lie on silence, trim pauses off the others, and widen words over the voice beside them.

    `silences` are the pauses that the signal shows, and `loud` the stretches in which the speaker's voice is loud.
    """
    tiers = given.without_pause_labels()
    words = _spoken_words(given.words, loud) if tiers.words else ()
    labelled_words, silent_words = _split_silent(words, silences)
    syllables, silent_syllables = _split_silent(tiers.syllables, silences)
    phones, silent_phones = _split_silent(tiers.phones, silences)
    spoken = UnitTiers(
        words=tuple(_widened([_trimmed(word, silences) for word in labelled_words], loud)),
        syllables=tuple(_trimmed(syllable, silences) for syllable in syllables),
        phones=tuple(_trimmed(phone, silences) for phone in phones),
    )
    silent = silent_words if words else silent_syllables or silent_phones
    return Reconciled(spoken, tuple(labelled_words), tuple(silent))


def tier_match(tiers: Reconciled, spoken: Sequence[Segment], times: FloatArray, voiced: BoolArray) -> TierMatch:
    """How well tiers and signal agree: the labels that lie on silence, and the speech that has no label.

    `spoken` is the speech between the signal's pauses. A single label on silence is taken for the name of a pause, and
    does not lower the share of agreement.
    """
    unlabelled = [
        part
        for gap in gaps(tiers.spoken.largest, float(times[0]), float(times[-1]))
        for part in within(spoken, gap)
        if voiced[frame_span(times, part.start, part.end)].sum() * FRAME_STEP > UNLABELLED_VOICE
    ]
    not_spoken = sum(unit.duration for run in tiers.silent if len(run) > 1 for unit in run)
    whole = not_spoken + sum(span.duration for span in spoken)
    wrong = not_spoken + sum(span.duration for span in unlabelled)
    return TierMatch(round(1 - wrong / whole, 3) if whole else 1.0, tiers.silent, tuple(unlabelled))


def _time_in(spans: Sequence[Segment], unit: Segment) -> Seconds:
    """How much of `unit` the `spans` cover."""
    return sum(part.duration for part in within(spans, unit))


def _spoken_words(words: Sequence[Segment], loud: Sequence[Segment]) -> list[Segment]:
    """The word tier without its pause labels.

    "pau" and "sil" are words in some languages, so such a label stays if it lies on speech wherever it occurs.
    """

    def lies_on_speech(word: Segment) -> bool:
        return word.label.isalpha() and 0.1 < word.duration < 1 and _time_in(loud, word) > 0.4 * word.duration

    pause_labels = {word.label for word in words if is_pause(word.label) and not lies_on_speech(word)}
    return [word for word in words if word.label not in pause_labels]


def _split_silent(
    units: Sequence[Segment], silences: Sequence[Segment]
) -> tuple[list[Segment], list[tuple[Segment, ...]]]:
    """The units that are spoken, and the runs of those that label silence."""

    def lies_on_silence(unit: Segment) -> bool:
        paused = _time_in(silences, unit)
        return paused > unit.duration / 2 and unit.duration - paused < max(LEAST_SOUND, 0.15 * unit.duration)

    on_silence = Counter(unit.label for unit in units if lies_on_silence(unit))

    def is_silent(unit: Segment) -> bool:
        # A label for pauses comes again and again. A word that an aligner has stretched over one has some sound.
        is_stretched = unit.duration > LONGEST_WORD and on_silence[unit.label] == 1 and looks_like_word(unit.label)
        has_sound = unit.duration - _time_in(silences, unit) >= LEAST_SOUND
        return lies_on_silence(unit) and not (is_stretched and has_sound)

    spoken, silent = list[Segment](), []
    for lies_in_silence, group in itertools.groupby(units, key=is_silent):
        run = tuple(group)
        is_long = sum(unit.duration for unit in run) >= LONGEST_MISPLACED
        if lies_in_silence and (is_long or not any(looks_like_word(unit.label) for unit in run)):
            silent.append(run)
        else:
            spoken += run
    return spoken, silent


def _trimmed(unit: Segment, silences: Sequence[Segment]) -> Segment:
    """The unit without the pauses at its edges, and without a short piece of its neighbour beyond a pause."""
    pauses = [pause for pause in within(silences, unit) if pause.duration >= LEAST_TRIMMED - TIE]
    pieces = gaps(pauses, unit.start, unit.end)
    if not pauses or not pieces:
        return unit

    def is_stray(piece: Segment, pause: Seconds, rest: Segment) -> bool:
        return piece.duration < min(LONGEST_STRAY if pause >= LONGEST_CLOSURE else LEAST_SOUND, rest.duration)

    if len(pieces) > 1 and is_stray(pieces[0], pieces[1].start - pieces[0].end, pieces[1]):
        pieces.pop(0)
    if len(pieces) > 1 and is_stray(pieces[-1], pieces[-1].start - pieces[-2].end, pieces[-2]):
        pieces.pop()
    return Segment(pieces[0].start, pieces[-1].end, unit.label)


def _widened(words: Sequence[Segment], loud: Sequence[Segment]) -> list[Segment]:
    """Extend each word over the loud voice that runs on into a gap, unless that is long enough to be another word."""
    widened = list(words)
    for i in range(len(words) - 1):
        gap = Segment(words[i].end, words[i + 1].start)
        voice = within(loud, gap) if gap.duration > TIE else []
        if not voice or _time_in(loud, gap) > UNLABELLED_VOICE:
            continue
        end, start = gap.start, gap.end
        if voice[0] == gap:
            end = start = (gap.start + gap.end) / 2
        else:
            if voice[0].start == gap.start and voice[0].duration >= LEAST_LOUD:
                end = voice[0].end
            if voice[-1].end == gap.end and voice[-1].duration >= LEAST_LOUD:
                start = voice[-1].start
        widened[i], widened[i + 1] = replace(widened[i], end=end), replace(widened[i + 1], start=start)
    return widened


# A word with no vowel that is no longer than this is a consonant, as the Russian "s" and the French "l'".
LONGEST_CONSONANT = 0.12


def segment(
    sonority: Sonority, weights: FloatArray, silences: Sequence[Segment], tiers: UnitTiers, whole: Segment
) -> tuple[list[Segment], list[Syllable]]:
    """The pauses and the syllables of `whole`, each in order of time.

    `weights` are the frames' F0 weights, `silences` the pauses that the signal shows, and `tiers` the user's labels
    at the times when they are spoken. Long silences inside a label are pauses too.
    """
    spans = [piece for span in labelled_spans(tiers, whole) for piece in _without_pauses(silences, span)]
    syllables = labelled_syllables(sonority, tiers, spans) + _syllables_of_unknown_words(sonority, tiers, spans)
    pauses, unlabelled_syllables = segment_unlabelled(sonority, weights, silences, tiers, whole)
    pauses += [pause for unit in tiers.largest for pause in _inner_pauses(silences, unit)]
    return sorted(pauses, key=attrgetter("start")), sorted(syllables + unlabelled_syllables, key=attrgetter("start"))


def labelled_spans(tiers: UnitTiers, whole: Segment) -> list[Segment]:
    """The words; without a word tier, the unbroken runs of phones."""
    return list(tiers.words) or gaps(gaps(tiers.phones, whole.start, whole.end), whole.start, whole.end)


def labelled_syllables(sonority: Sonority, tiers: UnitTiers, spans: Sequence[Segment]) -> list[Syllable]:
    """The syllable tier's syllables; without one, `spans` divided by the phone tier's vowels, or else by sonority."""
    vowels = vowels_of(tiers.phones)
    if tiers.syllables:
        return syllables_from_tier(sonority, tiers.syllables, vowels)
    if vowels:
        return syllables_from_phones(sonority, spans, tiers.phones, vowels)
    return syllables_from_signal(sonority, spans, at_least_one=bool(tiers.words))


def segment_unlabelled(
    sonority: Sonority, weights: FloatArray, silences: Sequence[Segment], tiers: UnitTiers, whole: Segment
) -> tuple[list[Segment], list[Syllable]]:
    """The pauses and the syllables in the gaps between labels, or in all of `whole` if there are no labels."""
    pauses, syllables = [], []
    for gap in gaps(tiers.largest, whole.start, whole.end):
        if tiers.largest and not holds_speech(gap, sonority.times, weights):
            pauses.append(gap)
        else:
            inside = within(silences, gap)
            pauses += inside
            syllables += syllables_from_signal(sonority, gaps(inside, gap.start, gap.end), at_least_one=False)
    return pauses, syllables


def _syllables_of_unknown_words(sonority: Sonority, tiers: UnitTiers, spans: Sequence[Segment]) -> list[Syllable]:
    """Where syllables come from the phone tier: those that the signal shows in the spans that have no vowel.

    An aligner gives a word that it does not know a single phone, such as "spn".
    """
    vowels = vowels_of(tiers.phones)
    if tiers.syllables or not vowels:
        return []
    unknown = [span for span in spans if span.duration > LONGEST_CONSONANT and not within(vowels, span)]
    return syllables_from_signal(sonority, unknown, at_least_one=False)


def _inner_pauses(silences: Sequence[Segment], unit: Segment) -> list[Segment]:
    """The pauses inside a label: in a broken word, or in an interval that holds several words."""
    return [pause for pause in within(silences, unit) if pause.duration >= LONGEST_CLOSURE]


def _without_pauses(silences: Sequence[Segment], span: Segment) -> list[Segment]:
    """The pieces of `span` between its inner pauses; `span` itself if it has none, or is all pause."""
    inner = _inner_pauses(silences, span)
    return (gaps(inner, span.start, span.end) if inner else []) or [span]
