"""Doubts about single labels: their text in `prosody-doubts`, their ranks, and those that the user has accepted.

A doubt reads `RANK [LABEL] reason`, as in `6 [2] minor?`, and stands at the middle of its label. Once the user accepts
the label it reads `ok [LABEL]`. The tier's name comes before the bracket only where time and label do not tell it.
Releases before 0.5 always wrote that name, and no rank. plugin_prosody/procedures/doubts.praat reads both forms.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..formats.tiers import Mark, TimeRange
from .recorded_tier import RecordedTier, middle

ACCEPTED = "ok"
# A doubt with no rank, such as the aligner's, counts as having this one.
MIDDLE_RANK = 5
# An accepted label is the same one if a later run sets it within this many seconds.
_SAME_LABEL = 0.05
_DOUBT = re.compile(rf"(?:({ACCEPTED}|[1-9]) )?(?:(.+?) )??\[(.*)\](.*)", re.DOTALL)


class Doubt(NamedTuple):
    """The parts of a doubt's text. `rank` is a digit, `ACCEPTED` or empty, and `reason` starts with a space."""

    rank: str
    tier_name: str
    label: str
    reason: str

    @classmethod
    def parse(cls, text: str) -> "Doubt | None":
        """None for a text that is about no label, such as an overlap."""
        parts = _DOUBT.fullmatch(text)
        return cls(*parts.groups("")) if parts else None

    def __str__(self) -> str:
        return " ".join(filter(None, [self.rank, self.tier_name, f"[{self.label}]{self.reason}"]))


def doubt_about(mark: Mark, confidence: float, reason: str = "") -> Mark:
    """The point that flags a label. Its rank is the label's `confidence` in tenths, from 1 to 9.

    The reason must be short, since the editor writes the labels of neighbouring points over each other.
    """
    rank = min(max(math.ceil(10 * confidence), 1), 9)
    return Mark(middle(mark), middle(mark), str(Doubt(str(rank), "", mark.text, reason and f" {reason}")))


def rank_of(doubt: Mark) -> int | None:
    """From 1 for the most doubtful to 9; None if the label was accepted."""
    parts = Doubt.parse(doubt.text)
    return None if parts and parts.rank == ACCEPTED else int((parts and parts.rank) or MIDDLE_RANK)


def with_accepted(tier: RecordedTier, earlier: Iterable[Mark]) -> RecordedTier:
    """The tier, with its labels accepted wherever the `earlier` doubts show that the user has accepted the same."""
    accepted = [
        (mark.start, parts.label) for mark in earlier if (parts := Doubt.parse(mark.text)) and not rank_of(mark)
    ]

    def answered(mark: Mark) -> Mark:
        parts = Doubt.parse(mark.text)
        if parts and any(label == parts.label and abs(time - mark.start) <= _SAME_LABEL for time, label in accepted):
            return mark._replace(text=str(Doubt(ACCEPTED, "", parts.label, "")))
        return mark

    return replace(tier, doubts=tuple(map(answered, tier.doubts))) if accepted else tier


def with_most_doubtful(tiers: Sequence[RecordedTier], scope: TimeRange, count: int) -> tuple[list[RecordedTier], int]:
    """The tiers with only the `count` open doubts of the first ranks in the time range, and how many were left out."""
    ranked = sorted(
        # Within a rank the fraction of the second decides, so that they do not all come from the recording's start.
        (rank, mark.start % 1, place, mark)
        for place, tier in enumerate(tiers)
        for mark in tier.doubts
        if tier.origins and scope.holds(mark.start) and (rank := rank_of(mark))
    )
    left_out = {(place, mark) for *_, place, mark in ranked[count:]}
    shown = [tuple(mark for mark in tier.doubts if (place, mark) not in left_out) for place, tier in enumerate(tiers)]
    changed = [
        tier if kept == tier.doubts else replace(tier, doubts=kept) for tier, kept in zip(tiers, shown, strict=True)
    ]
    return changed, len(left_out)


class LabelIndex:
    """Finds the tiers that have a label, by its text and the time of its middle."""

    def __init__(self, marks_of_tiers: Iterable[Iterable[Mark]]) -> None:
        self._places: dict[tuple[str, int], set[int]] = defaultdict(set)
        for place, marks in enumerate(marks_of_tiers):
            for mark in marks:
                self._places[mark.text, round(1000 * middle(mark))].add(place)

    def places(self, label: str, time: float) -> set[int]:
        """The places among the tiers of those that have this label within about a millisecond."""
        return set().union(*(self._places.get((label, round(1000 * time) + off), ()) for off in (-1, 0, 1)))


def written_doubts(tiers: Sequence[RecordedTier]) -> Iterator[Mark]:
    """The doubts of all tiers as `prosody-doubts` has them: with their tier's name where that is needed."""
    if not any(tier.doubts for tier in tiers):
        return
    recorded = LabelIndex((entry.mark for entry in tier.entries) for tier in tiers)
    present = LabelIndex(tier.tier.labelled for tier in tiers)
    for place, tier in enumerate(tiers):
        for mark in tier.doubts:
            parts = Doubt.parse(mark.text)
            assert parts is not None
            others = present.places(parts.label, mark.start) - {place}
            is_clear = recorded.places(parts.label, mark.start) == {place} and not others
            yield mark._replace(text=str(parts._replace(tier_name="" if is_clear and parts.rank else tier.name)))
