"""The tables of the Fujisaki analysis: what each column means, and how a row is made.

A `TableGuide` gives a table's columns in their order, and docs/columns.md is written from it.
"""

import statistics
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter

from ...formats.reviews import not_rejected
from ...formats.tables import Cell, Table, TableGuide, records_of
from ...speech.units import TIE, Speech, Syllable
from ..contract import Work
from .certainty import Certainty
from .model import Command, PhraseCommand
from .tiers.recorded import ReadCommand, certainty_of, home_of

# To add a column: describe it here, at its place in the table, and set its cell under the same name in
# `_command_cells` or `_syllable_cells` below. A cell that is not set is a missing value.
COMMANDS = TableGuide(
    "A row for each Fujisaki command. An accent command belongs to the syllable of its tone label, or else to the "
    "first vowel that it raises; a phrase command belongs to the next syllable.",
    {
        "type": "`phrase` or `accent`",
        "onset": "T0 of a phrase command, or T1 of an accent command",
        "offset": "T2 of an accent command",
        "amplitude": "Ap or Aa. Compare only rows with the same `alpha_or_beta` and `base_frequency_hz`.",
        "alpha_or_beta": "Alpha of a phrase command, or beta of an accent command, in 1/s",
        "base_frequency_hz": "Fb",
        "label": "Your tone label that belongs to the command, if there is one",
        "label_time": "That label's time",
        "word": "The word of the command's syllable",
        "syllable_start": "The start of that syllable",
        "vowel_onset": "The start of its vowel",
        "syllable_end": "Its end",
        "onset_delay": "T1 minus `vowel_onset`, or T0 minus `syllable_start`; negative if the command comes first",
        "offset_delay": "T2 minus `syllable_end`",
        "confidence": "From 0 to 1: [how sure it is that the command is right, and would come out the same again]"
        "(fujisaki.md#confidence-and-standard-error). Missing if you have corrected it.",
        "amplitude_se": "The standard error of `amplitude`, if the command is right. Missing if you have corrected it.",
    },
    time_columns=("onset", "offset"),
)


def _command_cells(command: Command, base_frequency: float, certainty: Certainty | None) -> dict[str, Cell]:
    """The columns of `COMMANDS` that describe the command itself."""
    cells: dict[str, Cell] = {"onset": command.onset, "base_frequency_hz": base_frequency}
    if isinstance(command, PhraseCommand):
        cells["type"] = "phrase"
        cells["amplitude"] = command.magnitude
        cells["alpha_or_beta"] = command.alpha
    else:
        cells["type"] = "accent"
        cells["offset"] = command.offset
        cells["amplitude"] = command.amplitude
        cells["alpha_or_beta"] = command.beta
    if command.seed:
        cells["label"] = command.seed.label
        cells["label_time"] = command.seed.time
    if certainty:
        cells["confidence"] = certainty.confidence
        cells["amplitude_se"] = certainty.standard_error
    return cells


def _syllable_cells(command: Command, speech: Speech) -> dict[str, Cell]:
    """The columns of `COMMANDS` that relate the command to its syllable; none if there are no syllables."""
    if not speech.syllables:
        return {}
    syllable = _syllable_of(command, speech.syllables)
    cells: dict[str, Cell] = {
        "word": _word_of(syllable, speech),
        "syllable_start": syllable.start,
        "vowel_onset": syllable.vowel_onset,
        "syllable_end": syllable.end,
    }
    if isinstance(command, PhraseCommand):
        cells["onset_delay"] = command.onset - syllable.start
    else:
        cells["onset_delay"] = command.onset - syllable.vowel_onset
        cells["offset_delay"] = command.offset - syllable.end
    return cells


def command_table(work: Work, commands: Sequence[ReadCommand]) -> Table:
    """A row of `COMMANDS` for each command that belongs to the time range, in order of onset.

    Each is related to the syllables as the run that made it measured them, so that its row keeps its numbers.
    """
    scope, home = work.recording.selection.scope, home_of(work.recording)
    wanted = {id(label) for tier in work.earlier.values() for label in tier.about(scope, home)}
    certainties = {item.command: certainty_of(item.label) for item in commands}
    groups = defaultdict(list)
    for item in commands:
        if id(item.label) in wanted:
            speech = work.measured_by(item.origin, item.label.mark.start).speech
            groups[speech, item.base_frequency].append(item.command)

    records = []
    for (speech, base_frequency), group in groups.items():
        for command in group:
            cells = _command_cells(command, base_frequency, certainties[command])
            records.append(cells | _syllable_cells(command, speech))
    records.sort(key=lambda cells: float(cells["onset"] or 0))
    return Table(COMMANDS.names, [tuple(cells.get(name) for name in COMMANDS.names) for cells in records])


def _syllable_of(command: Command, syllables: Sequence[Syllable]) -> Syllable:
    """The syllable that a command belongs to; the last one if the command comes after them all."""
    if isinstance(command, PhraseCommand):
        # The next syllable.
        index = bisect_left(syllables, command.onset - 0.03, key=attrgetter("start"))
    elif command.seed is None:
        # That of the first vowel that the command raises.
        index = bisect_left(syllables, command.onset + 0.05, key=attrgetter("vowel_end"))
    elif command.seed.label.endswith("%") and "*" not in command.seed.label:
        # The last one before its boundary tone.
        index = max(bisect_left(syllables, command.seed.time - 0.03, key=attrgetter("start")) - 1, 0)
    else:
        # That of its label.
        index = bisect_left(syllables, command.seed.time + TIE, key=attrgetter("end"))
    return syllables[min(index, len(syllables) - 1)]


def _word_of(syllable: Syllable, speech: Speech) -> str | None:
    """The first word that ends at or after the syllable's middle, if it overlaps the syllable."""
    index = bisect_left(speech.words, (syllable.start + syllable.end) / 2, key=attrgetter("end"))
    if index < len(speech.words) and speech.words[index].start < syllable.end:
        return speech.words[index].label
    return None


# The columns of `COMMANDS` that get a mean and a standard deviation.
SUMMARISED = ("amplitude", "onset_delay", "offset_delay")
COMMAND_SUMMARY = TableGuide(
    "A row for each speaker, type of command and tone label, over the whole corpus.",
    {
        "speaker": "Missing if no speakers were named",
        "type": "`phrase` or `accent`",
        "label": "The tone label; missing for the commands that belong to none",
        "n": "The number of commands",
        **{
            f"{column}_{suffix}": f"The {statistic} of their `{column}`"
            for column in SUMMARISED
            for suffix, statistic in (("mean", "mean"), ("sd", "standard deviation"))
        },
    },
)


def command_summary(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The table "command-summary" from the tables of a corpus, if they include "commands"."""
    return (
        {"command-summary": _summary_by_label(not_rejected(tables["commands"].records()))}
        if "commands" in tables
        else {}
    )


def _summary_by_label(records: Iterable[Mapping[str, Cell]]) -> Table:
    """The count, mean and standard deviation per speaker, type and label, from a corpus's command table."""
    groups: dict[tuple[str, ...], list[Mapping[str, Cell]]] = defaultdict(list)
    for record in records:
        groups[tuple(str(record[key] or "") for key in ("speaker", "type", "label"))].append(record)
    rows = []
    for key, members in sorted(groups.items()):
        row: list[Cell] = [*(part or None for part in key), len(members)]
        for column in SUMMARISED:
            values = [float(value) for member in members if (value := member[column]) is not None]
            row.append(statistics.fmean(values) if values else None)
            row.append(statistics.stdev(values) if len(values) > 1 else None)
        rows.append(row)
    return Table(COMMAND_SUMMARY.names, rows)


def mixed_constants(tables: Mapping[str, Table]) -> str:
    """A notice if the summary averages amplitudes that were fitted under different constants."""
    constants = defaultdict(set)
    for record in not_rejected(records_of(tables, "commands")):
        constants[record["speaker"], record["type"]].add((record["alpha_or_beta"], record["base_frequency_hz"]))
    if all(len(distinct) == 1 for distinct in constants.values()):
        return ""
    return (
        "command-summary.csv averages amplitudes that were fitted under different Fb, alpha or beta. Before you "
        "compare them, analyse with --per-speaker --speaker-from."
    )


# The columns that `analysis.read` adds to recordings.csv, as its `measures`.
FIT = TableGuide(
    "",
    {
        "rmse_semitones": "The root mean square distance of the Fujisaki model from F0, with weak frames counting less",
        "correlation": "Of the two in ln Hz, with the same weights",
        "base_frequency_hz": "Fb",
        "alpha": "How quickly a phrase component rises and decays, in 1/s",
        "beta": "The same for an accent component",
        "phrase_commands": "Their number",
        "accent_commands": "Their number",
        "base_frequency_se_hz": "The standard error of Fb. Missing if Fb was given, or is one for each speaker.",
    },
)
# `stimuli.make_continuum` makes the rows, with their cells in this order.
STIMULI = TableGuide(
    "A row for each sound of a [continuum](stimuli.md). The table lies beside the sounds, and is named like them.",
    {
        "file": "The sound's file",
        "step": "Its number, from 1",
        "command": "The command that was varied, counted from 1",
        "amplitude": "Its Aa or Ap in this step",
        "shift": "The seconds by which it was moved",
        "onset": "Its T1 or T0, after the shift",
        "offset": "Its T2, after the shift",
        "peak_time": "When the model is highest, in the voiced speech under the command",
        "peak_hz": "The model's F0 there",
        "measured_peak_hz": "F0 at that time, as Praat's tracker finds it in the stimulus",
        "error_st": "The root mean square distance of that F0 from the model, under the command",
    },
)
