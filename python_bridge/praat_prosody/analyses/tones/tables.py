"""The table of automatic tones: what each column means, and how a row is made."""

from collections.abc import Sequence

from ...corrections.recorded_tier import Label
from ...formats.tables import Cell, Table, TableGuide
from ...formats.tiers import Segment, span_at
from ...speech.recording import Recording
from .events import ACCENT, START
from .reading import kind_of_label

AUTO_TONES = TableGuide(
    "A row for each label of the tier `auto-tones`.",
    {
        "time": "Where it is",
        "label": "The tone",
        "kind": "`accent`; the `start` of an intonational phrase; or the end of a `minor` or `major` phrase",
        "word": "The word that carries it",
        "confidence": "From 0 to 1: [how likely its type is](tones.md#confidence). Missing if you have changed it.",
        "likeliest": "The likeliest label, also behind `*`, `X%?` or `X-?`. Missing if you have changed it.",
    },
    time_columns=("time", "time"),
)


def tone_table(recording: Recording, labels: Sequence[Label]) -> Table:
    """A row for each of these labels of the recording's `auto-tones` tier."""
    words = recording.speech.given_tiers.without_pause_labels().words
    return Table(AUTO_TONES.names, [_row(label, words) for label in labels])


def _row(label: Label, words: Sequence[Segment]) -> list[Cell]:
    """The row of one label. If the user has changed it, it has no confidence and no likeliest label."""
    time, text = label.mark.start, label.mark.text.strip()
    kind = kind_of_label(text)
    # A tone at a phrase's end stands on the edge between two words, and belongs to the earlier one.
    index = span_at(words, time if kind in (ACCENT, START) else time - 0.001, reach=0.1)
    cells: dict[str, Cell] = {
        "time": time,
        "label": text or None,
        "kind": kind or None,
        "word": None if index is None else words[index].label,
    }
    if label.entry and label.has_our_text:
        cells |= zip(("confidence", "likeliest"), label.entry.values, strict=False)
    return [cells.get(column) for column in AUTO_TONES.names]
