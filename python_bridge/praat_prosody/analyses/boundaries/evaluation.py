"""Found boundaries against major breaks, points or phrase intervals."""

from bisect import bisect_left
from collections.abc import Sequence

from ...formats.break_labels import BREAKS, BreakScale, holds_breaks
from ...formats.tiers import Mark, Tier
from ...learning.agreement import Agreement, Comparison, point_detections
from ...learning.measures import Detections
from .analysis import BOUNDARY_TIER


def compare(comparison: Comparison) -> Agreement:
    pairs = comparison.tiers(BREAKS, BOUNDARY_TIER, is_interval=False)
    return compare_boundaries(pairs, comparison.tolerance, comparison.scale)


def compare_boundaries(pairs: Sequence[tuple[Tier, Tier]], tolerance: float, scale_name: str = "auto") -> Agreement:
    scales = [scale_of([pair[side] for pair in pairs], scale_name if side == 0 else "auto") for side in (0, 1)]
    counts = (point_detections(major_breaks(a, scales[0]), major_breaks(b, scales[1]), tolerance) for a, b in pairs)
    remarks = (
        [f"Reference breaks of level 2 and 3 are boundaries, on the scale {scales[0].describe()}."] if scales[0] else []
    )
    return Agreement(sum(counts, Detections()).figures(), None, tuple(remarks))


def major_breaks(tier: Tier, scale: BreakScale | None) -> list[Mark]:
    """A tier's inner boundaries as points: breaks of level 2 or 3 but the last mark, else every point or inner end."""
    if scale is not None:
        return [Mark(m.end, m.end, m.text) for m in tier.labelled[:-1] if (scale.level(m.text) or 0) >= 2]
    return [Mark(mark.end, mark.end, mark.text) for mark in (tier.labelled[:-1] if tier.is_interval else tier.marks)]


def scale_of(tiers: Sequence[Tier], name: str = "auto") -> BreakScale | None:
    """The one scale of a corpus's break tiers; None if they hold something else."""
    joined = Tier("", False, tuple(mark for tier in tiers for mark in tier.marks))
    return BreakScale.of((mark.text for mark in joined.marks), name) if holds_breaks(joined) else None


def with_pauses(boundaries: Sequence[Mark], word_starts: Sequence[float]) -> list[Mark]:
    """Stretch each boundary to the start of the next word."""
    following = [bisect_left(word_starts, mark.end - 0.02) for mark in boundaries]
    return [
        m._replace(end=max(m.end, word_starts[i])) if i < len(word_starts) else m
        for m, i in zip(boundaries, following, strict=True)
    ]
