"""Found break indices against a labeller's."""

from collections.abc import Sequence

from ...annotations.break_labels import BREAKS, BreakScale
from ...formats.tiers import Tier
from ...learning.measures import Confusion, Figures, match
from ..evaluation import UNMATCHED, Agreement, Comparison
from .analysis import BREAK_TIER


def compare(comparison: Comparison) -> Agreement:
    pairs = comparison.tiers(BREAKS, BREAK_TIER, is_interval=False)
    return compare_breaks(pairs, comparison.tolerance, comparison.scale)


def compare_breaks(pairs: Sequence[tuple[Tier, Tier]], tolerance: float, scale_name: str = "auto") -> Agreement:
    """Levels at each reference mark but a recording's last, which is the end of the utterance."""
    scales = [
        BreakScale.of(
            (m.text for pair in pairs for m in pair[side].labelled),
            "0-3" if side and pairs[0][1].name.startswith(BREAK_TIER) else scale_name,
        )
        for side in (0, 1)
    ]
    levels: list[tuple[object, object]] = []
    for reference, found in pairs:
        marks = [mark for mark in reference.labelled[:-1] if scales[0].level(mark.text) is not None]
        partners = dict(match(marks, found.labelled, lambda a, b: abs(a.end - b.end) <= tolerance + 1e-9, tolerance))
        guesses = [scales[1].level(partners[mark].text) if mark in partners else None for mark in marks]
        levels += [
            (scales[0].level(m.text), UNMATCHED if g is None else g) for m, g in zip(marks, guesses, strict=True)
        ]
    confusion = Confusion.of(levels)
    remarks = tuple(
        f"Scale of the {side}: {scale.describe()}." for side, scale in zip(("reference", "result"), scales, strict=True)
    )
    misgivings = scales[0].misgivings(mark.text for reference, _ in pairs for mark in reference.labelled)
    return Agreement(break_figures(confusion), confusion, (*remarks, *misgivings))


def break_figures(confusion: Confusion) -> Figures:
    return confusion.figures() | confusion.detections(["2", "3"]).figures("major_")
