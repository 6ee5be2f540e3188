"""Found movements against a labeller's."""

from bisect import bisect_left
from collections.abc import Sequence

from ...formats.tier_finder import TierKind
from ...formats.tiers import Mark
from ...learning.agreement import UNMATCHED, Agreement, Comparison
from ...learning.measures import Confusion, Detections, Figures, match, word_figures
from ..fujisaki.tones import TONES
from .analysis import MOVEMENT_TIER, MOVEMENTS
from .tone_agreement import compare_with_tones, inventory_of


def compare(comparison: Comparison) -> Agreement:
    if _has_only_tones(comparison):
        return compare_with_tones(comparison)
    pairs = comparison.tiers(MOVEMENTS, MOVEMENT_TIER, is_interval=True)
    return compare_movements([(reference.labelled, found.labelled) for reference, found in pairs])


def _has_only_tones(comparison: Comparison) -> bool:
    """Whether the tier that was named holds tones; or, if none was, the reference has tones and no movements."""
    reference, result = next(comparison.annotations())
    if comparison.reference_tier is not None:
        named = reference.find(TierKind("reference", "--reference-tier", (), bool), comparison.reference_tier)
        return named is not None and TONES.fits(named)
    movements = reference.find(MOVEMENTS)
    is_the_result = movements is not None and reference is result and movements.name.startswith(MOVEMENT_TIER)
    return (movements is None or is_the_result) and reference.find(TONES) is not None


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
    figures = word_figures(sequences) | {"kappa": confusion.figures()["kappa"]}
    return Agreement(figures | _rises_and_falls(pairs), confusion)


def _rises_and_falls(pairs: Sequence[tuple[Sequence[Mark], Sequence[Mark]]]) -> Figures:
    """One is found by an overlapping one with its label. Only a shipped inventory tells which labels move."""
    inventory = inventory_of({mark.text for reference, _ in pairs for mark in reference})
    if inventory is None:
        return {}
    moving, counts = {standard.label for standard in inventory.moving}, Detections()
    for pair in pairs:
        true, found = ([mark for mark in marks if mark.text in moving] for marks in pair)
        same = match(true, found, lambda a, b: a.text == b.text and a.start < b.end and b.start < a.end, 0.0)
        counts += Detections(len(same), len(true), len(found))
    return counts.figures("movement_")
