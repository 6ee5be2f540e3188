"""From aligned words to tiers, and into the user's TextGrid."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from ...formats.aligned_tiers import ALIGNED_KINDS, CONFIDENCE, AlignedSet, latest_set
from ...formats.result_tiers.labels import RecordedTier
from ...formats.result_tiers.ledger import Ledger
from ...formats.tier_finder import folded
from ...formats.tiers import Grid, Mark, Segment, Tier, TimeRange
from .languages import Language
from .passages import AlignedSpeech, AlignedWord
from .reporting import REMARK, doubts_of
from .syllables import syllable_label, syllable_starts


def marks_of(words: Sequence[AlignedWord], language: Language) -> dict[str, list[Mark]]:
    """For each of `ALIGNED_KINDS`."""
    return {
        "words": [Mark(word.placed.start, word.placed.end, word.text) for word in words],
        "syllables": list(_syllables(words, language)),
        "phones": [
            Mark(start, end, phone.label)
            for word in words
            for phone, (start, end) in zip(word.placed.phones, pairwise(word.placed.edges), strict=True)
        ],
        CONFIDENCE: [Mark(word.placed.start, word.placed.end, f"{word.confidence:.2f}") for word in words],
    }


def _syllables(words: Sequence[AlignedWord], language: Language) -> Iterator[Mark]:
    """A word with no nucleus, such as the Russian "в", joins the first syllable of the word that it touches next."""
    clitic: list[AlignedWord] = []
    for word, following in pairwise([*words, None]):
        assert word is not None
        if (
            not syllable_starts(word.placed.phones, language)
            and following
            and following.placed.start == word.placed.end
        ):
            clitic.append(word)
            continue
        phones = [phone for own in (*clitic, word) for phone in own.placed.phones]
        edges = [*(edge for own in clitic for edge in own.placed.edges[:-1]), *word.placed.edges]
        inner = [
            start + len(phones) - len(word.placed.phones) for start in syllable_starts(word.placed.phones, language)
        ]
        for first, stop in pairwise([0, *inner[1:], len(phones)]):
            yield Mark(edges[first], edges[stop], syllable_label(phones[first:stop]))
        clitic = []


def target_set(grid: Grid, speaker: str, kinds: Sequence[str], span: Segment, existing: str) -> AlignedSet:
    """The speaker's last aligned tiers, if they are to be replaced or are still empty in `span`; or else new ones."""
    last = latest_set(grid, speaker)
    tiers = [last.tier(grid, kind) for kind in kinds] if last else []
    if last and all(tiers) and existing in ("fill", "replace"):
        scope = TimeRange(span.start, span.end)
        is_free = not any(scope.overlaps(m.start, m.end) for tier in tiers if tier for m in tier.labelled)
        if is_free or existing == "replace":
            return last
    taken = {folded(tier.name) for tier in grid.tiers}
    sets = (AlignedSet(speaker, f"-{number}" if number > 1 else "") for number in count(1))
    return next(own for own in sets if not any(folded(own.name(kind)) in taken for kind in kinds))


def with_alignment(
    ledger: Ledger, target: AlignedSet, kinds: Sequence[str], speech: AlignedSpeech, language: Language, span: Segment
) -> Ledger:
    """With the labels of `speech` in the target's tiers, in place of any that reach into `span`."""
    grid, marks, scope = ledger.source, marks_of(speech.words, language), TimeRange(span.start, span.end)

    def is_outside(mark: Mark) -> bool:
        return not span.start <= mark.start < span.end

    for kind in (kind for kind in ALIGNED_KINDS if kind in kinds):
        name = target.name(kind)
        old = next((own for own in ledger.tiers if own.name == name), None)
        kept = [mark for mark in old.tier.marks if mark.text and not scope.overlaps(*mark[:2])] if old else []
        tier = Tier(name, True, (*kept, *marks[kind])).fitted(grid.start, grid.end)
        if old:
            ledger = ledger.with_tier(old, RecordedTier(tier, doubts=tuple(filter(is_outside, old.doubts))))
        else:
            ledger = replace(ledger, tiers=(*ledger.tiers, RecordedTier(tier)))
    own_remark = f"{REMARK}{target.speaker}: " if target.speaker else REMARK
    remarks = [mark for mark in ledger.remarks if is_outside(mark) or not mark.text.startswith(own_remark)]
    doubts = doubts_of(speech, target.speaker, target.name(kinds[0]) if kinds[0] == "words" else " ")
    return replace(ledger, remarks=tuple(sorted({*remarks, *doubts})), snapshots=())
