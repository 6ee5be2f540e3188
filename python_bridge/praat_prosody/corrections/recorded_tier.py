"""A tier as the user has it now, beside the record of what runs put into it. The differences are the corrections."""

import functools
import re
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ..annotations.speakers import VoiceIdentity, merge_spans
from ..arrays import BoolArray, FloatArray, Seconds
from ..formats.tiers import Mark, Segment, Tier, TimeRange

# Times that differ by less than this are the same; programs that pass a TextGrid on may round them.
SAME_TIME = 1e-5
# A point this near to one of ours that is gone is taken to be that point, moved.
_FARTHEST_MOVE = 0.3
# Around a label with no record, this much time counts as labelled.
UNRECORDED_REACH = 1.0


def middle(mark: Mark) -> Seconds:
    """The time halfway through an interval, or the time of a point."""
    return (mark.start + mark.end) / 2


class Origin(NamedTuple):
    """One run of one analysis, as the record has it. To label `span`, it measured the speech in `measured_span`."""

    serial: int  # counts the runs that have shaped a tier
    analysis: str
    voice: VoiceIdentity
    method: str
    span: Segment
    measured_span: Segment
    settings: Mapping[str, Any]  # the options under which the speech was measured
    constants: Mapping[str, Any]  # what the analysis needs in order to read its labels again

    def covers(self, time: Seconds) -> bool:
        """Whether the run labelled this time."""
        return self.span.start < time <= self.span.end + SAME_TIME


class RecordedLabel(NamedTuple):
    """A label as a run made it, with the `values` and `times` that it has no room to show.

    A label `is_borrowed` if it lies outside the run's time range, and is there only because the range needs it.
    """

    mark: Mark
    values: tuple[Any, ...] = ()
    times: tuple[Seconds, ...] = ()
    serial: int = 0  # of its origin
    is_borrowed: bool = False


class Label(NamedTuple):
    """A label as it is now. `entry` is what it was at first; a label that the user added has none."""

    mark: Mark
    entry: RecordedLabel | None = None

    @property
    def has_our_text(self) -> bool:
        """Whether the text is still the one that a run wrote."""
        return self.entry is not None and self.mark.text.strip() == self.entry.mark.text

    @property
    def has_our_times(self) -> bool:
        """Whether the times are still those that a run wrote."""
        return self.entry is not None and _distance(self.mark, self.entry.mark) < SAME_TIME

    @property
    def is_edited(self) -> bool:
        """Whether the user has added, retyped or moved this label."""
        return not (self.has_our_text and self.has_our_times)


@dataclass(frozen=True)
class RecordedTier:
    """Any tier with its record. One that we did not make, or made before there were records, has no `origins`."""

    tier: Tier
    origins: tuple[Origin, ...] = ()  # the latest last
    entries: tuple[RecordedLabel, ...] = ()  # in order of time
    doubts: tuple[Mark, ...] = ()  # points that say why a label deserves a look
    recorded_kind: str = ""  # its kind, if the user has given it a name that does not show that

    @property
    def name(self) -> str:
        """The tier's name in the TextGrid."""
        return self.tier.name

    @property
    def kind(self) -> str:
        """What it holds: `pbi` for `pbi-2`, and for a `pbi` that the user has renamed."""
        return self.recorded_kind or kind_of(self.tier.name)

    @property
    def is_renamed(self) -> bool:
        """Whether this is a result tier under a name that the user gave it."""
        return bool(self.recorded_kind) and not self.is_named_by_speaker

    @property
    def speaker_name(self) -> str:
        """The name that says whose tier it is, as `Anna - pbi`; only its kind if its voice has no name of its own."""
        is_named = self.voice and (self.voice.speaker or self.voice.is_channel_chosen)
        return f"{self.voice.name} - {self.kind}" if self.voice and is_named else self.kind

    @property
    def is_named_by_speaker(self) -> bool:
        """Whether it has its `speaker_name`, which is as much ours as the plain one."""
        return bool(self.recorded_kind) and kind_of(self.name) == self.speaker_name

    @property
    def voice(self) -> VoiceIdentity | None:
        """Whose speech the tier is about, if it has a record."""
        return self.origins[-1].voice if self.origins else None

    @cached_property
    def labels(self) -> tuple[Label, ...]:
        """Every point, or every interval that has text, each with its entry in the record."""
        marks = list(_separate_marks(self.tier, self.entries))
        partners = _partners(marks, self.entries, 0.0 if self.tier.is_interval else _FARTHEST_MOVE)
        return tuple(Label(mark, partners.get(index)) for index, mark in enumerate(marks))

    @cached_property
    def deleted(self) -> tuple[RecordedLabel, ...]:
        """The entries whose labels the user has removed."""
        present = {id(label.entry) for label in self.labels}
        return tuple(entry for entry in self.entries if id(entry) not in present)

    @property
    def is_edited(self) -> bool:
        """Whether the user has changed, added or deleted a label. A tier with no record counts as edited."""
        return not self.origins or bool(self.deleted) or any(label.is_edited for label in self.labels)

    @property
    def edit_count(self) -> int:
        """How many labels the user has changed, added or deleted."""
        return len(self.deleted) + sum(label.is_edited for label in self.labels)

    def is_of_kind(self, kinds: Sequence[Tier]) -> bool:
        """Whether one of `kinds` is named as this tier's kind, and likewise has intervals or points."""
        return any((self.kind, self.tier.is_interval) == (kind.name, kind.is_interval) for kind in kinds)

    def renamed(self, name: str) -> "RecordedTier":
        """The same tier and record under another name."""
        return self.with_tier(replace(self.tier, name=name))

    def with_tier(self, tier: Tier) -> "RecordedTier":
        """This record, as that of a tier which may have another name."""
        return replace(self, tier=tier, recorded_kind="" if kind_of(tier.name) == self.kind else self.kind)

    def corrections_not_in(self, other: "RecordedTier | None") -> list[Mark]:
        """The labels that the user changed or added here and `other` lacks, and those deleted here that it has."""
        changed = [label.mark for label in self.labels if label.is_edited]
        deleted = [entry.mark for entry in self.deleted]
        if other is None:
            return [*changed, *deleted]
        marks = {label.mark for label in other.labels}
        return [*(mark for mark in changed if mark not in marks), *(mark for mark in deleted if mark in marks)]

    def covers(self, time: Seconds) -> bool:
        """Whether one of the recorded runs has labelled this time."""
        return any(origin.covers(time) for origin in self.origins)

    @cached_property
    def labelled_spans(self) -> list[Segment]:
        """What the recorded runs have labelled, and the time around labels with no record. With no runs, all time."""
        if not self.origins:
            return [Segment(self.tier.start, self.tier.end)]
        strays = [mark for mark, entry in self.labels if entry is None and not self.covers(middle(mark))]
        around = (Segment(mark.start - UNRECORDED_REACH, mark.end + UNRECORDED_REACH) for mark in strays)
        return merge_spans([*(origin.span for origin in self.origins), *around])

    def is_labelled_at(self, times: FloatArray) -> BoolArray:
        """For each of `times`, whether it lies in the `labelled_spans`."""
        edges = [time for span in self.labelled_spans for time in (span.start - SAME_TIME, span.end + SAME_TIME)]
        return np.searchsorted(edges, times) % 2 == 1

    def about(self, scope: TimeRange, home: Callable[[Mark], Seconds] = middle) -> list[Label]:
        """The labels about the speech in a time range, and those that a run there had to borrow.

        `home` gives the time of the speech that a label is about.
        """

        def is_borrowed_for_it(label: Label) -> bool:
            origin = self.origin_of(label) if label.entry and label.entry.is_borrowed else None
            is_near = origin is not None and scope.overlaps(origin.span.start, origin.span.end)
            return is_near and not self.covers(home(label.mark))

        return [
            label
            for label in self.labels
            if scope.is_whole or scope.holds(home(label.mark)) or is_borrowed_for_it(label)
        ]

    def origin_at(self, time: Seconds) -> Origin | None:
        """The latest run that labelled this time, or else the nearest."""

        def distance(origin: Origin) -> Seconds:
            return -1.0 if origin.covers(time) else max(origin.span.start - time, time - origin.span.end)

        return min(reversed(self.origins), key=distance, default=None)

    def origin_of(self, label: Label) -> Origin | None:
        """The run that made a label. For one that the user added, the run that labelled its time."""
        if label.entry is None:
            return self.origin_at(middle(label.mark))
        return next(origin for origin in self.origins if origin.serial == label.entry.serial)


@functools.lru_cache(maxsize=1024)  # each speaker of a dialogue asks about every tier
def kind_of(name: str) -> str:
    """A tier's name without the number that a second run gives it: `pbi` for `pbi-2`."""
    return re.sub("-[0-9]+$", "", name)


def _distance(a: Mark, b: Mark) -> Seconds:
    return abs(a.start - b.start) + abs(a.end - b.end)


def _separate_marks(tier: Tier, entries: Sequence[RecordedLabel]) -> Iterator[Mark]:
    """Points of ours that fall on one time share a label, with "; " between them. Here each is on its own again."""
    for mark in tier.marks:
        if tier.is_interval:
            yield from [mark] if mark.text.strip() else []
        elif ";" in mark.text and sum(_distance(mark, entry.mark) < SAME_TIME for entry in entries) > 1:
            yield from (mark._replace(text=text.strip()) for text in mark.text.split(";"))
        else:
            yield mark


def _partners(marks: Sequence[Mark], entries: Sequence[RecordedLabel], reach: Seconds) -> dict[int, RecordedLabel]:
    """The entry of each mark, by its index. Those in the same place pair first, then those with the same text."""
    if len(marks) == len(entries) and all(mark == entry.mark for mark, entry in zip(marks, entries, strict=True)):
        return dict(enumerate(entries))
    starts = [entry.mark.start for entry in entries]
    ends = list(accumulate((entry.mark.end for entry in entries), max))
    candidates = []
    for i, mark in enumerate(marks):
        first = bisect_left(ends, mark.start - reach + SAME_TIME)
        for j in range(first, bisect_right(starts, mark.end + reach - SAME_TIME)):
            distance = _distance(mark, entries[j].mark)
            candidates.append((distance >= SAME_TIME, mark.text.strip() != entries[j].mark.text, distance, i, j))
    partners: dict[int, RecordedLabel] = {}
    taken = set()
    for *_, i, j in sorted(candidates):
        if i not in partners and j not in taken:
            partners[i] = entries[j]
            taken.add(j)
    return partners


def count_unchanged(tier: Tier, entries: Sequence[RecordedLabel]) -> int:
    """How many of a tier's marks are exactly among these entries."""
    made = {(round(entry.mark.start, 4), entry.mark.text) for entry in entries}
    return sum((round(mark.start, 4), mark.text) in made for mark in tier.labelled)


def labels_checksum(tiers: Sequence[Tier]) -> int:
    """A checksum of the texts of these tiers' labels. Times do not count, since a TextGrid may be shifted."""
    return zlib.crc32(ascii([[mark.text for mark in tier.labelled] for tier in tiers]).encode())
