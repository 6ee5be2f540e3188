"""Times that scripts and aligners write, and that Praat would drop or could not edit.

What can be accepted with every label left where it is gets a notice. The rest is an error, or is repaired on request.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ..errors import FormatError
from .textgrid_repair import repaired
from .tiers import Grid, Mark, Tier

# Praat keeps overlapping intervals as they are. Up to the first of these an overlap is a rounding error, and up to the
# second, which is one frame, it changes no analysis.
_ROUNDING, _SLIGHT_OVERLAP = 1e-4, 0.010001
_REMEDY = (
    "Correct it in a text editor, or analyse with --repair-textgrid, "
    "which repairs only the result's copy and lists each change."
)


def with_usable_times(grid: Grid, name: str, notices: list[str] | None = None, *, repair: bool = False) -> Grid:
    """The grid with tiers that Praat reads whole. What was accepted or changed is added to `notices`."""
    tiers, remarks = [], []
    for number, given in enumerate(grid.tiers, 1):
        title = f'{number} "{given.name}"'
        tier, dropped = _without_idle_marks(given)
        if dropped:
            what = "empty interval(s) of no length" if tier.is_interval else "empty or repeated point(s) on another"
            remarks.append(f"Tier {title} has {what} at {_places(dropped)}, which the result leaves out.")
        if fault := next(_faults(tier), None):
            if not repair:
                raise FormatError(f"{name} is damaged in tier {title}: {fault}. {_REMEDY}")
            tier, changes = repaired(tier)
            remarks.append(f"Tier {title} was repaired in the result: {'; '.join(changes)}.")
        elif overlapping := [b for a, b in pairwise(sorted(tier.marks)) if b.start < a.end - _ROUNDING]:
            remarks.append(f"Tier {title} has slight overlaps at {_places(overlapping)}, which were kept as they are.")
        tiers.append(tier)
    if notices is not None:
        notices += remarks
    return grid if tuple(tiers) == grid.tiers else replace(grid, tiers=tuple(tiers), is_mended=True)


def _without_idle_marks(tier: Tier) -> tuple[Tier, list[Mark]]:
    """Leave out the marks that say nothing, and for whose sake Praat would drop another at the same time."""
    kept: list[Mark] = []
    dropped: list[Mark] = []
    labelled_times, seen = {mark.start for mark in tier.labelled}, set[Mark]()
    for mark in tier.marks:
        is_empty = not mark.text.strip()
        if tier.is_interval:
            is_idle = is_empty and mark.start - _ROUNDING <= mark.end <= mark.start
        else:
            is_idle = mark in seen or (is_empty and mark.start in labelled_times)
        (dropped if is_idle else kept).append(mark)
        seen.add(mark)
    if dropped and not kept:
        kept = [Mark(tier.start, tier.end, "")]
    return replace(tier, marks=tuple(kept)), dropped


def _faults(tier: Tier) -> Iterator[str]:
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
    more = f" and {len(marks) - most} more places" if len(marks) > most else ""
    return ", ".join(f"{mark.start:.9g}" for mark in marks[:most]) + f" s{more}"
