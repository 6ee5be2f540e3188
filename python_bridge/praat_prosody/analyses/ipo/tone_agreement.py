"""Found movements against ToBI tones, for the many corpora that have no movement labels."""

from bisect import bisect_left
from collections.abc import Collection, Sequence

from ...arrays import Seconds
from ...errors import TierError
from ...formats.tiers import Mark
from ...learning.agreement import Agreement, Comparison
from ...learning.measures import Detections
from ..fujisaki.tones import TONES
from .analysis import MOVEMENT_TIER
from .inventory import Inventory
from .inventory_files import read_inventory
from .options import SHIPPED_INVENTORIES


def inventory_of(labels: Collection[str]) -> Inventory | None:
    """The first shipped inventory that has all of these labels."""
    inventories = (read_inventory(name) for name in SHIPPED_INVENTORIES)
    return next((own for own in inventories if all(map(own.get, labels))), None)


def compare_with_tones(comparison: Comparison) -> Agreement:
    """Which words are accented, and whether an utterance that ends in H% or L% has a rise or a fall last."""
    files = list(comparison.tiers_in_context(TONES, MOVEMENT_TIER, is_interval=True))
    inventory = inventory_of({mark.text for *_, result in files for mark in result.labelled})
    if inventory is None:
        raise TierError(
            f'Tier "{files[0][2].name}" has labels of neither the German nor the Dutch inventory, so it cannot be '
            "compared with tones. Give a tier of movements with --reference-tier."
        )
    rises = {standard.label: standard.shape == "rise" for standard in inventory.moving}
    lending = {standard.label for standard in inventory.moving if "accent" in standard.functions}
    accented, finals = Detections(), []
    for annotation, reference, result in files:
        tones, moves = reference.labelled, [mark for mark in result.labelled if mark.text in rises]
        if stars := [(tone.start + tone.end) / 2 for tone in tones if "*" in tone.text]:
            accents, words = [(m.start + m.end) / 2 for m in moves if m.text in lending], comparison.words(annotation)
            true, found = ({word for word in words if _holds_any(word, times)} for times in (stars, accents))
            accented += Detections(len(true & found), len(true), len(found))
        if tones and tones[-1].text in ("H%", "L%"):
            finals.append(bool(moves) and rises[moves[-1].text] == (tones[-1].text == "H%"))
    figures = {"final_direction": sum(finals) / len(finals) if finals else None, "final_n": len(finals)}
    remark = f"The reference has tones, so the accents and final directions of the {inventory.name} inventory count."
    return Agreement(accented.figures("accent_") | figures, None, (remark,))


def _holds_any(word: Mark, times: Sequence[Seconds]) -> bool:
    return bisect_left(times, word.start) < bisect_left(times, word.end)
