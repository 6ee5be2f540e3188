"""What the columns of the table of boundaries mean."""

from ...formats.tables import TableGuide

BOUNDARIES = TableGuide(
    "A row for each phrase boundary inside the speech.",
    {
        "time": "Where it is; with a word tier, at the end of the word before it",
        "strength": "From 0 to 1. With words and the default method, the probability of a break index of 2 or 3. "
        "If you have changed the label, that label.",
    },
    time_columns=("time", "time"),
)
