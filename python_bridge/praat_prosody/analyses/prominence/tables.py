"""The table of prominence: what each column means, and how a row is made."""

from collections.abc import Sequence

from ...annotations.accents import AccentScale
from ...annotations.labels import number_in
from ...corrections.recorded_tier import Label, RecordedTier, middle
from ...formats.tables import Cell, Table, TableGuide
from ...formats.tiers import Mark, Segment, span_at
from ...speech.recording import Recording
from ..changed_words import changed_words_doubt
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


def prominence_table(
    work: Work[ProminenceOptions], tier: RecordedTier, scale: AccentScale
) -> tuple[Table, tuple[str, ...]]:
    """A row for each word or syllable in the time range that has a label, and doubts where labels and words differ.

    `scale` says which labels mark an accent.
    """
    # Labels from different runs may rest on different measurements of the speech. Each one's units are found once.
    units_by_recording: dict[int, tuple[list[Unit], list[Segment]]] = {}
    groups: list[tuple[list[Label], Recording, Unit | None]] = []
    for label in tier.about(work.recording.selection.scope):
        recording = work.measured_by(tier.origin_of(label), middle(label.mark))
        if id(recording) not in units_by_recording:
            units = units_of(recording.speech)
            units_by_recording[id(recording)] = units, [unit.labelled for unit in units]
        units, spans = units_by_recording[id(recording)]
        index = span_at(spans, middle(label.mark))
        unit = None if index is None else units[index]
        if unit and unit.labelled.label and groups and (last := groups[-1][2]) and last.labelled == unit.labelled:
            groups[-1][0].append(label)
        else:
            groups.append(([label], recording, unit))
    rows = [_row(_mark_of(labels, unit), scale, recording, unit) for labels, recording, unit in groups]
    return Table(PROMINENCE.names, rows), _word_doubts(work, tier, [(labels, unit) for labels, _, unit in groups])


def _mark_of(labels: Sequence[Label], unit: Unit | None) -> Mark:
    """What the labels of one word say, at that word's present times unless the user has moved the label.

    If words were joined, a corrected label counts before ours, and then the highest.
    """
    label = max(labels, key=lambda label: (not label.has_our_text, number_in(label.mark.text) or 0))
    if unit is None or not unit.labelled.label or (len(labels) == 1 and not label.has_our_times):
        return label.mark
    return Mark(unit.labelled.start, unit.labelled.end, label.mark.text)


def _word_doubts(
    work: Work[ProminenceOptions], tier: RecordedTier, groups: Sequence[tuple[Sequence[Label], Unit | None]]
) -> tuple[str, ...]:
    """About the words that have several labels or none, and the labels that have no word."""
    recording, words = work.recording, work.recording.speech.labelled_words
    if not words:
        return ()
    joined = [unit.labelled for labels, unit in groups if unit and len(labels) > 1]
    wordless = [Segment(*label.mark) for labels, unit in groups if unit is None for label in labels]
    with_rows = {unit.labelled for _, unit in groups if unit}
    deleted = [Segment(*entry.mark) for entry in tier.deleted]
    new = [
        word
        for word in words
        if word not in with_rows and recording.selection.scope.holds(time := (word.start + word.end) / 2)
        if tier.covers(time) and span_at(deleted, time) is None
    ]
    return (
        *changed_words_doubt(
            tier.name, joined, "the table takes a corrected value, or else the highest, of the several in"
        ),
        *changed_words_doubt(tier.name, new, "it has no value, and the table no row, for"),
        *changed_words_doubt(tier.name, wordless, "no word goes with its values"),
    )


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
