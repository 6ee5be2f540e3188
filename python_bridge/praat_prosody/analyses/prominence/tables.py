"""What the columns of the table of prominence mean."""

from ...formats.tables import TableGuide

PROMINENCE = TableGuide(
    "A row for each word; with no word tier, for each syllable.",
    {
        "word": "The word",
        "start": "Its start",
        "end": "Its end",
        "prominence": "From 0 to 1: the estimated probability that a labeller would give it a pitch accent",
        "accented": "1 from 0.5, else 0",
        "syllable": "Which of the word's syllables stands out most, counted from 1",
        "syllables": "How many it has. Without a tier of phones or syllables, some are missed.",
        "syllable_start": "The start of the syllable that stands out",
        "syllable_end": "Its end",
        "accent_time": "The middle of its vowel",
    },
    time_columns=("start", "end"),
)
