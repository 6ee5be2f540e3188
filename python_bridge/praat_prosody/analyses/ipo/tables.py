"""The table of pitch movements: what each column means, and how a row is made."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from ...arrays import Seconds
from ...formats.tables import Cell, Table, TableGuide
from ...speech.pauses import speech_stretches
from ...speech.units import Speech, Syllable
from .inventory import Inventory, Movement, Standard
from .matching import ends_phrase, excursion, last_voice

MOVEMENTS_GUIDE = TableGuide(
    "A row for each IPO pitch movement or stretch of declination. Pauses have none.",
    {
        "label": "As in the tier `ipo`",
        "start": "Its start",
        "end": "Its end",
        "function": "`accent`, `boundary` or `connecting`, by the [inventory](label-rules.md#ipo-inventories)",
        "size_semitones": "The measured change of F0 from start to end; negative for a fall",
        "duration": "`end` minus `start`",
        "slope_semitones_per_s": "The size over the duration",
        "vowel_onset": "Of the syllable in which the standard movement would start nearest to this one",
        "start_delay": "`start` minus `vowel_onset`",
        "confidence": "From 0 to 1. Declination has 1, unless a phrase ends in it with little F0. Missing if you have "
        "corrected it.",
    },
    time_columns=("start", "end"),
)


def movement_table(movements: Sequence[Movement], speech: Speech, inventory: Inventory) -> Table:
    """One row per movement or stretch of declination; pauses have none."""
    last_voices = [last_voice(speech, span) for span in speech_stretches(speech)]
    rows: list[tuple[Cell, ...]] = []
    for movement in movements:
        standard, duration = inventory.get(movement.label), movement.end - movement.start
        if standard is not None and standard.shape == "pause":
            continue
        function = standard.function(ends_phrase=ends_phrase(movement, last_voices)) if standard else None
        size = excursion(speech, movement)
        shape = (size, duration, size / duration if duration > 0 else None)
        syllable = _syllable_of(movement, standard, speech)
        position = (syllable.vowel_onset, movement.start - syllable.vowel_onset) if syllable else (None, None)
        confidence = None if math.isnan(movement.confidence) else movement.confidence
        rows.append((movement.label, movement.start, movement.end, function, *shape, *position, confidence))
    return Table(MOVEMENTS_GUIDE.names, rows)


def _syllable_of(movement: Movement, standard: Standard | None, speech: Speech) -> Syllable | None:
    """The syllable in which the standard movement would start nearest to where this one does."""

    def distance(syllable: Syllable) -> Seconds:
        return abs((standard.onset_in(syllable) if standard else syllable.vowel_onset) - movement.start)

    near = bisect_left(speech.vowel_onsets, movement.start)
    return min(speech.syllables[max(near - 2, 0) : near + 2], key=distance, default=None)
