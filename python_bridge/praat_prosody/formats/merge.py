"""Adding result tiers to a user's TextGrid."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from .tiers import Grid, Mark, Segment, Tier

# An old point this close to a new one outside the span is the same event, found before.
_SAME_EVENT = 0.15


def add_tiers(grid: Grid, tiers: Sequence[Tier]) -> Grid:
    """The user's tiers, then the new ones. If a name is taken, the tiers of one analysis all get the same number."""
    taken = {tier.name for tier in grid.tiers}
    suffixes = (f"-{number}" if number > 1 else "" for number in count(1))
    suffix = next(suffix for suffix in suffixes if not any(tier.name + suffix in taken for tier in tiers))
    new = (replace(tier, name=tier.name + suffix).fitted(grid.start, grid.end) for tier in tiers)
    return replace(grid, tiers=(*grid.tiers, *new))


def replace_tiers(grid: Grid, tiers: Sequence[Tier], span: Segment) -> Grid:
    """Put new marks in place of the latest result tiers' marks inside `span`. Marks outside it stay."""
    for tier in tiers:
        old = grid.latest(tier.name, is_interval=tier.is_interval)
        if old is None:
            grid = add_tiers(grid, [tier])
        else:
            merged = replace(old, marks=(*_kept(old, tier, span), *tier.marks)).fitted(grid.start, grid.end)
            grid = replace(grid, tiers=tuple(merged if other is old else other for other in grid.tiers))
    return grid


def has_room(grid: Grid, tiers: Sequence[Tier], span: Segment) -> bool:
    """Whether `replace_tiers` would leave every existing label as it is."""
    olds = [(grid.latest(tier.name, is_interval=tier.is_interval), tier) for tier in tiers]
    return all(
        {mark for mark in old.marks if mark.text or not old.is_interval} <= set(_kept(old, tier, span))
        for old, tier in olds
        if old is not None
    )


def _kept(old: Tier, new: Tier, span: Segment) -> list[Mark]:
    if not old.is_interval:
        # A point at the very start of the span ends what came before it.
        start = span.start if span.start > old.start else -math.inf
        outside = [mark.start for mark in new.marks if not start < mark.start <= span.end]
        return [
            mark
            for mark in old.marks
            if not start < mark.start <= span.end and all(abs(mark.start - t) > _SAME_EVENT for t in outside)
        ]
    start, end = min([span.start, *(m.start for m in new.marks)]), max([span.end, *(m.end for m in new.marks)])
    labelled = [mark for mark in old.marks if mark.text]
    before = [Mark(mark.start, min(mark.end, start), mark.text) for mark in labelled if mark.start < start]
    return before + [Mark(max(mark.start, end), mark.end, mark.text) for mark in labelled if mark.end > end]
