"""`evaluate` for prominence: our tier against any tier that marks accented words."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...annotations.accents import ACCENTS, accent_scale, accented_units
from ...arrays import BoolArray, Seconds
from ...formats.tiers import Segment
from ...learning.measures import Confusion, Figures
from ..evaluation import Agreement, Comparison
from .analysis import PROMINENCE_TIER

# The trivial baseline takes a longer word for an accented one.
LONG_WORD: Seconds = 0.25
_NAMES = ("unaccented", "accented")


def compare(comparison: Comparison) -> Agreement:
    """The agreement on which units are accented, beside that of the baseline of long words.

    The units are the words of the reference's TextGrid; without those, the intervals of the result.
    """
    triples = list(comparison.tiers_in_context(ACCENTS, PROMINENCE_TIER, is_interval=True))
    true_scale = accent_scale((m.text for _, tier, _ in triples for m in tier.labelled), comparison.accent_labels)
    found_scale = accent_scale(mark.text for _, _, tier in triples for mark in tier.labelled)
    found_pairs: list[tuple[bool, bool]] = []
    long_pairs: list[tuple[bool, bool]] = []
    outside_words = 0
    for annotation, reference, found in triples:
        spans = [Segment(*mark) for mark in comparison.words(annotation) or found.labelled]
        true, outside = accented_units(spans, reference, true_scale)
        found_pairs += zip(true.tolist(), accented_units(spans, found, found_scale)[0].tolist(), strict=True)
        long_pairs += zip(true.tolist(), are_long(spans).tolist(), strict=True)
        outside_words += outside
    confusion, baseline = accent_confusion(found_pairs), accent_figures(accent_confusion(long_pairs))
    remarks = [f"Accents in the reference: {true_scale.description}. In the result: {found_scale.description}."]
    if outside_words:
        remarks.append(f"{outside_words} accent(s) of the reference lie in no word, and were left out.")
    return Agreement(accent_figures(confusion) | {"f1_of_long_words": baseline["f1"]}, confusion, tuple(remarks))


def are_long(spans: Sequence[Segment]) -> BoolArray:
    """The baseline's guess at which spans are accented: those longer than `LONG_WORD`."""
    return np.array([span.duration > LONG_WORD for span in spans], bool)


def accent_confusion(pairs: Iterable[tuple[bool, bool]]) -> Confusion:
    """The confusion matrix of (accented in the reference, accented in the result) pairs."""
    return Confusion.of((_NAMES[true], _NAMES[found]) for true, found in pairs)


def accent_figures(confusion: Confusion) -> Figures:
    """The detection figures of the class "accented", such as F1, with the overall accuracy and kappa."""
    overall = confusion.figures()
    return confusion.detections(["accented"]).figures() | {name: overall[name] for name in ("accuracy", "kappa")}
