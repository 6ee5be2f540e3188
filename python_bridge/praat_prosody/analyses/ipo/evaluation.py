"""Found movements against a labeller's."""

from bisect import bisect_left
from collections.abc import Sequence

from ...formats.tiers import Mark
from ...learning.agreement import UNMATCHED, Agreement, Comparison
from ...learning.measures import Confusion, word_figures
from .analysis import MOVEMENT_TIER, MOVEMENTS


def compare(comparison: Comparison) -> Agreement:
    pairs = comparison.tiers(MOVEMENTS, MOVEMENT_TIER, is_interval=True)
    return compare_movements([(reference.labelled, found.labelled) for reference, found in pairs])


def compare_movements(pairs: Sequence[tuple[Sequence[Mark], Sequence[Mark]]]) -> Agreement:
    """Word accuracy of the label sequences, and the confusion of each reference label with what is at its middle."""
    labels = []
    for reference, found in pairs:
        ends = [mark.end for mark in found]
        for mark in reference:
            middle = (mark.start + mark.end) / 2
            i = bisect_left(ends, middle)
            labels.append((mark.text, found[i].text if i < len(found) and found[i].start <= middle else UNMATCHED))
    sequences = [([mark.text for mark in reference], [mark.text for mark in found]) for reference, found in pairs]
    confusion = Confusion.of(labels)
    return Agreement(word_figures(sequences) | {"kappa": confusion.figures()["kappa"]}, confusion)
