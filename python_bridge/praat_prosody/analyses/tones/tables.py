"""What the columns of the table of automatic tones mean."""

from ...formats.tables import TableGuide

AUTO_TONES = TableGuide(
    "A row for each label of the tier `auto-tones`.",
    {
        "time": "Where it is",
        "label": "The tone",
        "kind": "`accent`; the `start` of an intonational phrase; or the end of a `minor` or `major` phrase",
        "word": "The word that carries it",
        "confidence": "From 0 to 1: [how likely its type is](tones.md#confidence). Missing if you have changed it.",
        "likeliest": "The likeliest label, also behind a bare `*`. Missing if you have changed it.",
    },
    time_columns=("time", "time"),
)
