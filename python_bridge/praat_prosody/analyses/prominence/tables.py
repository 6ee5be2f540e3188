"""The table of prominence: what each column means, and how a row is made."""

from ...annotations.accents import AccentScale
from ...annotations.labels import number_in
from ...corrections.recorded_tier import RecordedTier, middle
from ...formats.tables import Cell, Table, TableGuide
from ...formats.tiers import Mark, Segment, span_at
from ...speech.recording import Recording
from ..contract import Work
from .accent_network import accent_scores
from .options import ProminenceOptions
from .units import Unit, accent_place, units_of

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


def prominence_table(work: Work[ProminenceOptions], tier: RecordedTier, scale: AccentScale) -> Table:
    """A row for each label of the tier in the time range. `scale` says which labels mark an accent."""
    # Labels from different runs may rest on different measurements of the speech. Each one's units are found once.
    units_by_recording: dict[int, tuple[list[Unit], list[Segment]]] = {}
    rows = []
    for label in tier.about(work.recording.selection.scope):
        recording = work.measured_by(tier.origin_of(label), middle(label.mark))
        if id(recording) not in units_by_recording:
            units = units_of(recording.speech)
            units_by_recording[id(recording)] = units, [unit.labelled for unit in units]
        units, spans = units_by_recording[id(recording)]
        index = span_at(spans, middle(label.mark))
        rows.append(_row(label.mark, scale, recording, None if index is None else units[index]))
    return Table(PROMINENCE.names, rows)


def _row(mark: Mark, scale: AccentScale, recording: Recording, unit: Unit | None) -> tuple[Cell, ...]:
    """The row of one label. If it lies in no unit, the columns about the word and its syllables are missing."""
    number = number_in(mark.text)
    cells: dict[str, Cell] = {
        "start": mark.start,
        "end": mark.end,
        "prominence": mark.text.strip() if number is None else number,
        "accented": int(scale.is_accent(mark.text)),
    }
    if unit is not None:
        place = accent_place(unit, recording.speech, recording.once(accent_scores))
        cells |= {
            "word": unit.labelled.label or None,
            "syllable": place.number,
            "syllables": max(len(unit.syllables), 1),
            "syllable_start": place.syllable.start,
            "syllable_end": place.syllable.end,
            "accent_time": place.time,
        }
    return tuple(cells.get(column) for column in PROMINENCE.names)
