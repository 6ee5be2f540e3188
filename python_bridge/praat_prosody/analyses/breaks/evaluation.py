"""`evaluate` for break indices: comparing them with a labeller's."""

from ...annotations.break_labels import BREAKS, BreakScale
from ...formats.tiers import Mark
from ...learning.measures import Confusion, Figures, match
from ..evaluation import UNMATCHED, Agreement, Comparison
from .analysis import BREAK_TIER


def compare(comparison: Comparison) -> Agreement:
    """The agreement of the levels at each reference mark but a recording's last, which ends the utterance."""
    pairs = comparison.tiers(BREAKS, BREAK_TIER, is_interval=False)
    reference_labels = [mark.text for reference, _ in pairs for mark in reference.labelled]
    result_labels = [mark.text for _, result in pairs for mark in result.labelled]
    reference_scale = BreakScale.of(reference_labels, comparison.scale)
    is_our_tier = pairs[0][1].name.startswith(BREAK_TIER)
    result_scale = BreakScale.of(result_labels, "0-3" if is_our_tier else comparison.scale)

    def coincide(a: Mark, b: Mark) -> bool:
        return abs(a.end - b.end) <= comparison.tolerance + 1e-9

    levels: list[tuple[object, object]] = []
    for reference, result in pairs:
        marks = [mark for mark in reference.labelled[:-1] if reference_scale.level(mark.text) is not None]
        partners = dict(match(marks, result.labelled, coincide, comparison.tolerance))
        for mark in marks:
            found = result_scale.level(partners[mark].text) if mark in partners else None
            levels.append((reference_scale.level(mark.text), UNMATCHED if found is None else found))
    confusion = Confusion.of(levels)
    remarks = (
        f"Scale of the reference: {reference_scale.describe()}.",
        f"Scale of the result: {result_scale.describe()}.",
        *reference_scale.label_warnings(reference_labels),
    )
    return Agreement(break_figures(confusion), confusion, remarks)


def break_figures(confusion: Confusion) -> Figures:
    """Accuracy, macro-F1 and kappa of the levels, and how well the major breaks (2 and 3) are detected."""
    return confusion.figures() | confusion.detections(["2", "3"]).figures("major_")
