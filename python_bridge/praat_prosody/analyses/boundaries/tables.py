"""The table of boundaries: what each column means, and how a row is made."""

from collections.abc import Sequence

from ...annotations.labels import number_in
from ...corrections.recorded_tier import Label
from ...formats.tables import Cell, Table, TableGuide

BOUNDARIES_GUIDE = TableGuide(
    "A row for each phrase boundary inside the speech.",
    {
        "time": "Where it is; with a word tier, at the end of the word before it",
        "strength": "From 0 to 1. With words and the default method, the probability of a break index of 2 or 3. "
        "If you have changed the label, that label.",
    },
    time_columns=("time", "time"),
)


def boundary_table(labels: Sequence[Label]) -> Table:
    """One row for each label of the boundary tier, in the order of the columns above."""
    return Table(BOUNDARIES_GUIDE.names, [(label.mark.start, strength_of(label)) for label in labels])


def strength_of(label: Label) -> Cell:
    """The unrounded strength of a label that is as we wrote it. Otherwise the label as a number, or else as text."""
    if label.entry and label.has_our_text:
        return float(label.entry.values[0])
    number = number_in(label.mark.text)
    if number is not None:
        return number
    return label.mark.text.strip() or None
