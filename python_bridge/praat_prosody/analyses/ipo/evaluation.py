"""`evaluate` for pitch movements: comparing them with a labeller's movements, or with ToBI tones.

Tones serve for the many corpora that have no movement labels.
"""

from bisect import bisect_left
from collections.abc import Collection, Sequence

from ...annotations.tier_finder import TierKind
from ...annotations.tones import TONES
from ...arrays import Seconds
from ...errors import TierError
from ...formats.tiers import Mark
from ...learning.measures import Confusion, Detections, Figures, match, word_figures
from ..evaluation import UNMATCHED, Agreement, Comparison
from .analysis import MOVEMENT_TIER, MOVEMENTS
from .inventory import Inventory, read_inventory
from .options import SHIPPED_INVENTORIES


def compare(comparison: Comparison) -> Agreement:
    """The agreement of the movements with the reference's movements, or with its tones if it has only those."""
    if _has_only_tones(comparison):
        return _compare_with_tones(comparison)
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
    """Recall, precision and F1 of the rises and falls. One counts as found if a movement with its label overlaps it.

    Only a shipped inventory tells which labels rise or fall, so with other labels there are no figures.
    """
    inventory = _shipped_inventory_with({mark.text for reference, _ in pairs for mark in reference})
    if inventory is None:
        return {}
    moving, counts = {standard.label for standard in inventory.moving}, Detections()
    for pair in pairs:
        true, found = ([mark for mark in marks if mark.text in moving] for marks in pair)
        same = match(true, found, lambda a, b: a.text == b.text and a.start < b.end and b.start < a.end, 0.0)
        counts += Detections(len(same), len(true), len(found))
    return counts.figures("movement_")


def _compare_with_tones(comparison: Comparison) -> Agreement:
    """Which words are accented, and whether an utterance that ends in H% or L% has a rise or a fall last."""
    files = list(comparison.tiers_in_context(TONES, MOVEMENT_TIER, is_interval=True))
    inventory = _shipped_inventory_with({mark.text for *_, result in files for mark in result.labelled})
    if inventory is None:
        raise TierError(
            f'Tier "{files[0][2].name}" has labels of neither the German nor the Dutch inventory, so it cannot be '
            "compared with tones. Give a tier of movements with --reference-tier."
        )
    rises = {standard.label: standard.shape == "rise" for standard in inventory.moving}
    accent_lending = {standard.label for standard in inventory.moving if "accent" in standard.functions}
    accented, finals = Detections(), []
    for annotation, reference, result in files:
        tones, moves = reference.labelled, [mark for mark in result.labelled if mark.text in rises]
        if stars := [(tone.start + tone.end) / 2 for tone in tones if "*" in tone.text]:
            accents = [(move.start + move.end) / 2 for move in moves if move.text in accent_lending]
            words = comparison.words(annotation)
            true = {word for word in words if _holds_any(word, stars)}
            found = {word for word in words if _holds_any(word, accents)}
            accented += Detections(len(true & found), len(true), len(found))
        if tones and tones[-1].text in ("H%", "L%"):
            finals.append(bool(moves) and rises[moves[-1].text] == (tones[-1].text == "H%"))
    figures = {"final_direction": sum(finals) / len(finals) if finals else None, "final_n": len(finals)}
    remark = f"The reference has tones, so the accents and final directions of the {inventory.name} inventory count."
    return Agreement(accented.figures("accent_") | figures, None, (remark,))


def _holds_any(word: Mark, times: Sequence[Seconds]) -> bool:
    return bisect_left(times, word.start) < bisect_left(times, word.end)


def _shipped_inventory_with(labels: Collection[str]) -> Inventory | None:
    """The first shipped inventory that has all of these labels."""
    inventories = (read_inventory(name) for name in SHIPPED_INVENTORIES)
    return next((inventory for inventory in inventories if all(map(inventory.get, labels))), None)
