"""TextGrids in memory, with every time and label exactly as the user has it."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from ..arrays import Seconds

# Intervals shorter than this come from rounding, and could not be selected in Praat's editor.
_SLIVER = 1e-6


class Mark(NamedTuple):
    """An interval, or a point (`start == end`)."""

    start: Seconds
    end: Seconds
    text: str


@dataclass(frozen=True)
class Tier:
    """An interval tier or a point tier, with the time domain from `start` to `end`.

    A tier from ELAN or CHAT `is_untimed` if its labels have only the times of the utterance that they belong to.
    """

    name: str
    is_interval: bool
    marks: tuple[Mark, ...]
    start: Seconds = 0.0
    end: Seconds = 0.0
    is_untimed: bool = field(default=False, compare=False)

    @classmethod
    def of_points(cls, name: str, points: Iterable[tuple[Seconds, str]]) -> "Tier":
        """A new point tier; `fitted` gives it its time domain."""
        return cls(name, False, tuple(Mark(float(t), float(t), text) for t, text in points))

    @classmethod
    def of_intervals(cls, name: str, intervals: Iterable[tuple[Seconds, Seconds, str]]) -> "Tier":
        """A new interval tier from its labelled intervals; `fitted` gives it its time domain and fills the gaps."""
        return cls(name, True, tuple(Mark(float(a), float(b), text) for a, b, text in intervals))

    @property
    def labelled(self) -> list[Mark]:
        """The marks that have text, with white space stripped."""
        return [Mark(mark.start, mark.end, mark.text.strip()) for mark in self.marks if mark.text.strip()]

    def is_like(self, other: "Tier") -> bool:
        """Whether most labels of each tier are in the other too, at the same times."""
        labels, others = set(self.labelled), set(other.labelled)
        return 2 * len(labels & others) > max(len(labels), len(others))

    def fitted(self, start: Seconds, end: Seconds) -> "Tier":
        """This new tier made valid for Praat on a time domain: in order, inside it, with no gaps and no overlaps.

        Praat drops one of two points at the same time, so such points are joined, their labels separated by "; ".
        """
        ordered = sorted(self.marks, key=lambda mark: mark.start)
        if not self.is_interval:
            at_times = groupby(ordered, key=lambda mark: min(max(mark.start, start), end))
            points = (Mark(time, time, "; ".join(mark.text for mark in group)) for time, group in at_times)
            return Tier(self.name, False, tuple(points), start, end)
        marks: list[Mark] = []
        for mark in ordered:
            reached = marks[-1].end if marks else start
            mark_start = min(max(mark.start, reached), end)
            mark_end = min(max(mark.end, start), end)
            if mark_end - mark_start > _SLIVER:
                if mark_start - reached > _SLIVER:
                    marks.append(Mark(reached, mark_start, ""))
                    reached = mark_start
                marks.append(Mark(reached, end if end - mark_end <= _SLIVER else mark_end, mark.text))
        if not marks or marks[-1].end < end:
            marks.append(Mark(marks[-1].end if marks else start, end, ""))
        return replace(self, marks=tuple(marks), start=start, end=end)


@dataclass(frozen=True)
class Grid:
    """A TextGrid.

    `is_mended` says that the tiers are not quite those of the user's file, and so must not replace it.
    """

    start: Seconds
    end: Seconds
    tiers: tuple[Tier, ...] = ()
    is_mended: bool = field(default=False, compare=False)

    def listing(self) -> str:
        """The tiers as an error message shows them."""
        return ", ".join(f'{number} "{tier.name}"' for number, tier in enumerate(self.tiers, 1)) or "none"

    def latest(self, name: str, *, is_interval: bool) -> Tier | None:
        """The last tier of a result's name: `pbi`, or `pbi-2` from a second run."""
        pattern = re.escape(name) + "(-[0-9]+)?"
        return next(
            (t for t in self.tiers[::-1] if re.fullmatch(pattern, t.name) and t.is_interval == is_interval), None
        )


@dataclass(frozen=True)
class Segment:
    """A span of time, such as a word, a phone or a pause."""

    start: Seconds
    end: Seconds
    label: str = ""

    @property
    def duration(self) -> Seconds:
        return self.end - self.start


class TimeRange(NamedTuple):
    """The part of a recording that was asked for. A side that reaches the recording's edge is infinite."""

    start: Seconds = -math.inf
    end: Seconds = math.inf

    @property
    def is_whole(self) -> bool:
        """Whether the range is the whole recording."""
        return self == (-math.inf, math.inf)

    def holds(self, time: Seconds) -> bool:
        """Whether a time lies in the range. The very start does not: a label there belongs to what came before."""
        return self.start + _SLIVER < time <= self.end + _SLIVER

    def contains(self, start: Seconds, end: Seconds) -> bool:
        """Whether the span from `start` to `end` lies wholly in the range."""
        return self.holds(end) and start >= self.start - _SLIVER

    def overlaps(self, start: Seconds, end: Seconds) -> bool:
        """Whether the span from `start` to `end` reaches into the range by more than a rounding error."""
        return start < self.end - _SLIVER and end > self.start + _SLIVER


def span_at(spans: Sequence[Segment], time: Seconds, *, reach: Seconds = 0.0) -> int | None:
    """The index of the span that holds a time, or of the nearest within `reach`. The spans are in order."""
    following = bisect_right(spans, time, key=lambda span: span.start)
    near = range(max(following - 1, 0), min(following + 1, len(spans)))
    distances = {index: max(spans[index].start - time, time - spans[index].end, 0.0) for index in near}
    nearest = min(distances, key=distances.__getitem__, default=None)
    return nearest if nearest is not None and distances[nearest] <= reach else None
