"""Mending times that scripts and aligners write, and that Praat would drop or could not edit.

What can be accepted with every label left where it is gets a notice. The rest is an error, or is repaired on request,
by making room for every label of a tier whose marks overlap, coincide or have no length.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ...arrays import Seconds
from ...errors import FormatError
from ..tiers import Grid, Mark, Tier

# Praat keeps overlapping intervals as they are. Up to this many seconds an overlap is a rounding error.
_ROUNDING = 1e-4
# Up to this, which is one frame, it changes no analysis.
_SLIGHT_OVERLAP = 0.010001
_REMEDY = (
    "Correct it in a text editor, or analyse with --repair-textgrid, "
    "which repairs only the result's copy and lists each change."
)
# What an interval of no length gets, and how far coinciding points are set apart: enough to select in Praat's editor.
_ROOM = 0.001


def with_usable_times(grid: Grid, name: str, notices: list[str] | None = None, *, repair: bool = False) -> Grid:
    """The grid with tiers that Praat reads whole. What was accepted or changed is added to `notices`.

    A fault that needs a label moved is a FormatError, unless `repair` is asked for. `name` is for messages.
    """
    tiers, remarks = [], []
    for number, given in enumerate(grid.tiers, 1):
        title = f'{number} "{given.name}"'
        tier, dropped = _without_redundant_marks(given)
        if dropped:
            what = "empty interval(s) of no length" if tier.is_interval else "empty or repeated point(s) on another"
            remarks.append(f"Tier {title} has {what} at {_places(dropped)}, which the result leaves out.")
        if fault := next(_faults(tier), None):
            if not repair:
                raise FormatError(f"{name} is damaged in tier {title}: {fault}. {_REMEDY}")
            tier, changes = _repaired(tier)
            remarks.append(f"Tier {title} was repaired in the result: {'; '.join(changes)}.")
        elif overlapping := [b for a, b in pairwise(sorted(tier.marks)) if b.start < a.end - _ROUNDING]:
            remarks.append(f"Tier {title} has slight overlaps at {_places(overlapping)}, which were kept as they are.")
        tiers.append(tier)
    if notices is not None:
        notices += remarks
    return grid if tuple(tiers) == grid.tiers else replace(grid, tiers=tuple(tiers), is_mended=True)


def _without_redundant_marks(tier: Tier) -> tuple[Tier, list[Mark]]:
    """The tier without the marks that say nothing, and those marks.

    Praat would keep such a mark, and drop another at the same time in its place.
    """
    kept: list[Mark] = []
    dropped: list[Mark] = []
    labelled_times = {mark.start for mark in tier.labelled}
    seen: set[Mark] = set()
    for mark in tier.marks:
        is_empty = not mark.text.strip()
        if tier.is_interval:
            is_redundant = is_empty and mark.start - _ROUNDING <= mark.end <= mark.start
        else:
            is_redundant = mark in seen or (is_empty and mark.start in labelled_times)
        (dropped if is_redundant else kept).append(mark)
        seen.add(mark)
    if dropped and not kept:
        kept = [Mark(tier.start, tier.end, "")]
    return replace(tier, marks=tuple(kept)), dropped


def _faults(tier: Tier) -> Iterator[str]:
    """In words, each interval of no length, each pair of coinciding points, and each overlap that is not slight."""
    for mark in tier.marks:
        if tier.is_interval and mark.end <= mark.start:
            yield f'the interval "{mark.text}" from {mark.start:g} to {mark.end:g} s has no length'
    for a, b in pairwise(sorted(tier.marks)):
        lies_inside = b.end <= a.end and b.start < a.end - _ROUNDING
        if not tier.is_interval and a.start == b.start:
            yield f'the points "{a.text}" and "{b.text}" are both at {a.start:g} s'
        elif a.start == b.start or lies_inside or b.start < a.end - _SLIGHT_OVERLAP:
            yield f'the intervals "{a.text}" and "{b.text}" overlap from {b.start:g} to {a.end:g} s'


def _places(marks: list[Mark], most: int = 5) -> str:
    """The times of the first few marks, for a message."""
    more = f" and {len(marks) - most} more places" if len(marks) > most else ""
    return ", ".join(f"{mark.start:.9g}" for mark in marks[:most]) + f" s{more}"


def _repaired(tier: Tier) -> tuple[Tier, list[str]]:
    """The tier with all of its labels in their order, and each change in words."""
    ordered = sorted(tier.marks, key=lambda mark: (mark.start, mark.end))
    limit = max(tier.end, *(mark.end for mark in ordered))
    if not tier.is_interval:
        points = _points_apart(ordered, limit)
        return replace(tier, marks=tuple(points)), _describe_moves(ordered, points)
    labelled = [mark for mark in ordered if mark.text.strip()]
    empty = [mark for mark in ordered if not mark.text.strip()]
    placed = _ending_by(_intervals_apart(labelled), limit)
    marks = _with_gaps_filled(placed, empty, tier.start, limit)
    spans = {(mark.start, mark.end) for mark in marks if not mark.text}
    refitted = [
        f"the empty interval {_when(mark)} was fitted to its neighbours"
        for mark in empty
        if (mark.start, mark.end) not in spans
    ]
    changes = _describe_moves(labelled, placed) + refitted
    return replace(tier, marks=tuple(marks)), changes or ["a repeated interval is gone"]


def _points_apart(points: list[Mark], limit: Seconds) -> list[Mark]:
    """The points in their order, with coinciding ones set `_ROOM` apart and none later than `limit`."""
    times: list[Seconds] = []
    for point in points:
        times.append(_shifted(times[-1], _ROOM) if times and point.start <= times[-1] else point.start)
    times[-1] = min(times[-1], limit)
    for index in reversed(range(len(times) - 1)):
        if times[index] >= times[index + 1]:
            times[index] = _shifted(times[index + 1], -_ROOM)
    return [Mark(time, time, point.text) for time, point in zip(times, points, strict=True)]


def _intervals_apart(intervals: list[Mark]) -> list[Mark]:
    """The intervals without overlaps: each ends where the next starts. One of no length takes room from the next."""
    placed: list[Mark] = []
    for start, end, text in intervals:
        if placed and start < placed[-1].end:
            last = placed[-1]
            if end <= start or (start <= last.start and not last.start < end <= last.end):
                start = last.end
            else:
                # Two intervals on the same stretch share it.
                start = start if start > last.start else (last.start + end) / 2
                placed[-1] = last._replace(end=start)
        placed.append(Mark(start, end if end > start else _shifted(start, _ROOM), text))
    return placed


def _ending_by(intervals: list[Mark], limit: Seconds) -> list[Mark]:
    """The intervals with none ending after `limit`. Nothing follows there, so the room comes from those before."""
    placed = []
    for start, end, text in reversed(intervals):
        end = min(end, limit)
        limit = start if start < end else _shifted(end, -_ROOM)
        placed.append(Mark(limit, end, text))
    return placed[::-1]


def _with_gaps_filled(labelled: list[Mark], empty: list[Mark], start: Seconds, end: Seconds) -> list[Mark]:
    """The labelled intervals with empty ones in the gaps. Boundaries between the user's `empty` intervals stay."""
    boundaries = sorted({time for mark in empty for time in (mark.start, mark.end)})

    def gap(first: Seconds, last: Seconds) -> list[Mark]:
        inner = boundaries[bisect_right(boundaries, first) : bisect_left(boundaries, last)]
        return [Mark(a, b, "") for a, b in pairwise([first, *inner, last]) if b > a]

    marks: list[Mark] = []
    for mark in labelled:
        marks += [*gap(start, mark.start), mark]
        start = mark.end
    return marks + gap(start, end)


def _shifted(time: Seconds, by: Seconds) -> Seconds:
    return round(time + by, 9)


def _describe_moves(before: list[Mark], after: list[Mark]) -> list[str]:
    return [f'"{a.text}" {_when(a)} is now {_when(b)}' for a, b in zip(before, after, strict=True) if a != b]


def _when(mark: Mark) -> str:
    return f"at {mark.start:.9g} s" if mark.start == mark.end else f"from {mark.start:.9g} to {mark.end:.9g} s"
