"""The room that a run has in a result tier: which old labels go, which stay, and which new ones come in."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ..arrays import Seconds
from ..formats.tiers import Mark, Segment, Tier, TimeRange
from .recorded_tier import SAME_TIME, UNRECORDED_REACH, Label, Origin, RecordedLabel, RecordedTier, middle

# fill: only borrowed labels go. replace: those that lie wholly in the range too. rework: all that reach into it.
# follow: those that are about the range, unless the user has changed them.
Mode = Literal["fill", "replace", "rework", "follow"]
# With another F0, the same point may be found this many seconds away.
_FOLLOWING_REACH = 0.15
# What is left of an interval beside one that stays is no label of its own if it is shorter than this.
_SHORTEST_REMNANT = 0.05


class LabelTiming(NamedTuple):
    """How the labels of one kind of tier relate to a time range."""

    home: Callable[[Mark], Seconds] = middle  # the time of the speech that a label is about
    same_event: Seconds = 0.001  # an old and a new point this near to each other mark one event
    is_gapless: bool = False  # its intervals cover all time


class Slot:
    """The room that a run over the time range `scope` has in the tier `old`.

    `held` are the labels that stay as they are, and `replaced` those that go.
    """

    def __init__(self, old: RecordedTier, scope: TimeRange, timing: LabelTiming, mode: Mode) -> None:
        self.old, self.scope, self.timing, self.mode = old, scope, timing, mode
        gives_way = [self._gives_way(label) for label in old.labels]
        self.replaced = [label for label, goes in zip(old.labels, gives_way, strict=True) if goes]
        self.held = [label for label, goes in zip(old.labels, gives_way, strict=True) if not goes]
        # To delete a label is an edit too, which a run must not undo.
        self._still_deleted = [entry for entry in old.deleted if not self._gives_way(Label(entry.mark))]
        self._unrecorded = [middle(label.mark) for label in self.held if label.entry is None]

    def is_about_range(self, mark: Mark) -> bool:
        """Whether a label is about speech in the time range."""
        return self.scope.is_whole or self.scope.holds(self.timing.home(mark))

    @property
    def in_the_way(self) -> list[Label]:
        """The labels that stay although they are about the range."""
        not_borrowed = [label for label in self.held if not (label.entry and label.entry.is_borrowed)]
        return [label for label in not_borrowed if self.is_about_range(label.mark)]

    @property
    def remaining_origins(self) -> list[Origin]:
        """The earlier runs that have labelled more than the range, and so stay in the record."""
        return [origin for origin in self.old.origins if not self.scope.contains(origin.span.start, origin.span.end)]

    @property
    def is_free(self) -> bool:
        """Whether the time range has no label that stays, and none that the user deleted. An emptied tier is free."""
        deleted = [entry for entry in self._still_deleted if not entry.is_borrowed and self.is_about_range(entry.mark)]
        return not self.old.labels or not (self.in_the_way or deleted)

    def _gives_way(self, label: Label) -> bool:
        """Whether an old label goes, by the rule of the `Mode`."""
        mark, entry, scope = label.mark, label.entry, self.scope
        if entry and entry.is_borrowed and not label.is_edited and self.is_about_range(mark):
            return True
        if self.mode == "fill":
            return not self.old.labels
        if self.mode == "follow":
            return not label.is_edited and self.is_about_range(mark)
        if self.mode == "rework":
            return self.is_about_range(mark) or (mark.start < mark.end and scope.overlaps(mark.start, mark.end))
        origin = None if label.is_edited else self.old.origin_of(label)
        if origin and scope.contains(origin.span.start, origin.span.end):
            return True
        return scope.contains(mark.start, mark.end) and self.is_about_range(mark)

    def is_labelled(self, time: Seconds) -> bool:
        """Whether an earlier run has labelled this time, or a label with no record lies near it."""
        near = bisect_left(self._unrecorded, time - UNRECORDED_REACH)
        is_near = near < len(self._unrecorded) and self._unrecorded[near] < time + UNRECORDED_REACH
        return is_near or self.old.covers(time)

    def is_unclaimed(self, mark: Mark) -> bool:
        """Whether a new label is about a time that neither this run nor an earlier one has labelled."""
        return not self.is_about_range(mark) and not self.is_labelled(self.timing.home(mark))

    def admit(
        self, found: Sequence[RecordedLabel], is_needed: Callable[[RecordedLabel], bool] = lambda _: False
    ) -> list[RecordedLabel]:
        """Of the labels found in and around the range, those that come in, cut to the room that there is.

        One from around the range is borrowed if the range needs it, and if no earlier run has labelled its time.
        """
        if self.scope.is_whole and not (self.held or self._still_deleted):
            return list(found)
        paired = {} if self.old.tier.is_interval else self._paired(found)
        admitted = []
        for index, entry in enumerate(found):
            mark, is_unclaimed = entry.mark, self.is_unclaimed(entry.mark)
            if self.timing.is_gapless:
                is_wanted = self.scope.overlaps(mark.start, mark.end) or self._overlaps_replaced(mark)
            else:
                is_wanted = paired.get(index, self.is_about_range(mark) or (is_unclaimed and is_needed(entry)))
            if is_wanted:
                admitted.append(entry._replace(is_borrowed=is_unclaimed))
        return self.cut_to_fit(admitted)

    def _overlaps_replaced(self, mark: Mark) -> bool:
        return any(old.start < mark.end - SAME_TIME and old.end > mark.start + SAME_TIME for old, _ in self.replaced)

    def _staying(self) -> list[Mark]:
        return sorted([*(label.mark for label in self.held), *(entry.mark for entry in self._still_deleted)])

    def _paired(self, found: Sequence[RecordedLabel]) -> dict[int, bool]:
        """For each new point that is an old one found again, whether it takes its place.

        The old point decides, so that an event at the edge of the range is neither lost nor doubled.
        """
        staying, reach = self._staying(), self.timing.same_event
        if self.mode == "follow":
            # A point that the user has moved stands for the one that is found where it was.
            staying = [(entry.mark if entry else mark) for mark, entry in self.held]
            staying += [entry.mark for entry in self._still_deleted]
            reach = max(reach, _FOLLOWING_REACH)
        olds = sorted([*((m.start, False) for m in staying), *((m.start, True) for m, _ in self.replaced)])
        times, candidates = [time for time, _ in olds], []
        for i, entry in enumerate(found):
            time = entry.mark.start
            near = range(bisect_left(times, time - reach), bisect_right(times, time + reach))
            candidates += [(abs(times[j] - time), i, j) for j in near]
        paired: dict[int, bool] = {}
        taken = set()
        for _, i, j in sorted(candidates):
            if i not in paired and j not in taken:
                paired[i] = olds[j][1]
                taken.add(j)
        return paired

    def cut_to_fit(self, entries: Sequence[RecordedLabel]) -> list[RecordedLabel]:
        """New labels without what would collide with those that stay."""
        staying = self._staying()
        if not self.old.tier.is_interval:
            taken = {mark.start for mark in staying}
            return [entry for entry in entries if entry.mark.start not in taken]
        if self.timing.is_gapless:
            return _without_remnants([(entry, piece) for entry in entries for piece in _pieces(entry.mark, staying)])
        fitting = []
        for entry in entries:
            piece = max(_pieces(entry.mark, staying), key=_length, default=None)
            if piece == entry.mark or (piece and _length(piece) >= max(_length(entry.mark) / 2, _SHORTEST_REMNANT)):
                fitting.append(entry._replace(mark=piece or entry.mark))
        return fitting

    def filled(self, entries: Sequence[RecordedLabel], origin: Origin, doubts: Sequence[Mark]) -> RecordedTier:
        """The tier with these new labels, and with those of the `doubts` that are about them."""
        old = self.old
        kept = [*(label.entry for label in self.held if label.entry), *self._still_deleted]
        in_use = {entry.serial for entry in kept} | {origin.serial for origin in self.remaining_origins}
        origins = [origin for origin in old.origins if origin.serial in in_use]
        serial = 1 + max((o.serial for o in origins), default=0)
        marks = (*(label.mark for label in self.held), *(entry.mark for entry in entries))
        tier = replace(old.tier, marks=marks).fitted(old.tier.start, old.tier.end)
        every_entry = sorted([*kept, *(e._replace(serial=serial) for e in entries)], key=lambda e: e.mark.start)
        new_marks, gone = [entry.mark for entry in entries], [label.mark for label in self.replaced]
        still_open = [doubt for doubt in old.doubts if self.held and not _is_at(doubt, gone)]
        all_doubts = sorted([*still_open, *(doubt for doubt in doubts if _is_at(doubt, new_marks))])
        every_origin = (*origins, origin._replace(serial=serial))
        return replace(old, tier=tier, origins=every_origin, entries=tuple(every_entry), doubts=tuple(all_doubts))


def empty_tier(kind: Tier, whole: Segment) -> RecordedTier:
    """A tier like `kind` over the time domain `whole`, with no labels and no record."""
    return RecordedTier(replace(kind, marks=()).fitted(whole.start, whole.end))


def inside(entries: Sequence[RecordedLabel], whole: Segment, *, is_interval: bool) -> list[RecordedLabel]:
    """The entries in order, cut so that none lies outside the time domain `whole` and no interval overlaps another."""
    fitted, reached = [], whole.start
    for entry in sorted(entries, key=lambda entry: entry.mark[:2]):
        start, end = (min(max(time, reached), whole.end) for time in entry.mark[:2])
        if not is_interval or (end - start > SAME_TIME and entry.mark.text):
            fitted.append(entry._replace(mark=Mark(float(start), float(end), entry.mark.text)))
            reached = end if is_interval else reached
    return fitted


def _length(mark: Mark) -> Seconds:
    return mark.end - mark.start


def _is_at(doubt: Mark, marks: Sequence[Mark]) -> bool:
    """Whether a doubt is about one of these marks, which are in order."""
    index = bisect_right(marks, doubt.start + SAME_TIME, key=lambda mark: mark.start)
    return index > 0 and doubt.start <= marks[index - 1].end + SAME_TIME


def _pieces(mark: Mark, obstacles: Sequence[Mark]) -> list[Mark]:
    """The parts of an interval that `obstacles`, which are in order, leave free."""
    pieces, start = [], mark.start
    for obstacle in [*obstacles, Mark(mark.end, math.inf, "")]:
        if obstacle.end > start and obstacle.start <= mark.end:
            if min(obstacle.start, mark.end) - start > SAME_TIME:
                pieces.append(Mark(start, min(obstacle.start, mark.end), mark.text))
            start = obstacle.end
    return pieces


def _without_remnants(pieces: Sequence[tuple[RecordedLabel, Mark]]) -> list[RecordedLabel]:
    """In a gapless tier, the scrap that is left of an interval goes to the new interval beside it."""
    joined: list[RecordedLabel] = []
    follows_scrap = False
    for entry, piece in pieces:
        is_scrap = piece != entry.mark and _length(piece) < _SHORTEST_REMNANT
        touches = bool(joined) and piece.start - joined[-1].mark.end < SAME_TIME
        if touches and is_scrap:
            joined[-1] = joined[-1]._replace(mark=joined[-1].mark._replace(end=piece.end))
        else:
            start = joined.pop().mark.start if touches and follows_scrap else piece.start
            joined.append(entry._replace(mark=piece._replace(start=start)))
        follows_scrap = is_scrap and not touches
    return joined


class Draft(NamedTuple):
    """The labels that a tier's slot has admitted, and a `doubt_about` each of them that deserves a look."""

    entries: Sequence[RecordedLabel]
    doubts: Sequence[Mark] = ()
