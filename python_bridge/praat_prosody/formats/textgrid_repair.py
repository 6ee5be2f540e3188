"""Making room for every label of a tier whose marks overlap, coincide or have no length."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import pairwise

from ..arrays import Seconds
from .tiers import Mark, Tier

# What an interval of no length gets, and how far coinciding points are set apart: enough to select in Praat's editor.
_ROOM = 0.001


def repaired(tier: Tier) -> tuple[Tier, list[str]]:
    """The tier with all of its labels in their order, and each change in words."""
    ordered = sorted(tier.marks, key=lambda mark: (mark.start, mark.end))
    limit = max(tier.end, *(mark.end for mark in ordered))
    if not tier.is_interval:
        points = _points_apart(ordered, limit)
        return replace(tier, marks=tuple(points)), _moves(ordered, points)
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
    return replace(tier, marks=tuple(marks)), _moves(labelled, placed) + refitted or ["a repeated interval is gone"]


def _points_apart(points: list[Mark], limit: Seconds) -> list[Mark]:
    times: list[Seconds] = []
    for point in points:
        times.append(_shifted(times[-1], _ROOM) if times and point.start <= times[-1] else point.start)
    times[-1] = min(times[-1], limit)
    for index in reversed(range(len(times) - 1)):
        if times[index] >= times[index + 1]:
            times[index] = _shifted(times[index + 1], -_ROOM)
    return [Mark(time, time, point.text) for time, point in zip(times, points, strict=True)]


def _intervals_apart(intervals: list[Mark]) -> list[Mark]:
    """An interval ends where the next starts. One of no length takes its room from what follows it."""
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
    """At the end of the tier nothing follows, so the room comes from what goes before."""
    placed = []
    for start, end, text in reversed(intervals):
        end = min(end, limit)
        limit = start if start < end else _shifted(end, -_ROOM)
        placed.append(Mark(limit, end, text))
    return placed[::-1]


def _with_gaps_filled(labelled: list[Mark], empty: list[Mark], start: Seconds, end: Seconds) -> list[Mark]:
    """Boundaries between the user's empty intervals stay."""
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


def _moves(before: list[Mark], after: list[Mark]) -> list[str]:
    return [f'"{a.text}" {_when(a)} is now {_when(b)}' for a, b in zip(before, after, strict=True) if a != b]


def _when(mark: Mark) -> str:
    return f"at {mark.start:.9g} s" if mark.start == mark.end else f"from {mark.start:.9g} to {mark.end:.9g} s"
