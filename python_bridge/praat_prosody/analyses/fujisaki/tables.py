"""The tables of the Fujisaki commands: what each column means, and how a row is made."""

import statistics
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ...formats.tables import Cell, Table, TableGuide, records_of
from ...speech.units import TIE, Speech
from ..contract import Work
from .certainty import Certainty
from .model import AccentCommand, CommandSet, PhraseCommand
from .tiers.commands import Command, command_set
from .tiers.recorded import ReadCommand, certainty_of, home_of

# § What the columns of the tables of commands and of stimuli mean.


COMMANDS = TableGuide(
    "A row for each Fujisaki command. An accent command belongs to the syllable of its tone label, or else to the "
    "first vowel that it raises; a phrase command belongs to the next syllable.",
    {
        "type": "`phrase` or `accent`",
        "onset": "T0 of a phrase command, or T1 of an accent command",
        "offset": "T2 of an accent command",
        "amplitude": "Ap or Aa. It compares only with those that have the same values in the next two columns.",
        "alpha_or_beta": "Alpha of a phrase command, or beta of an accent command, in 1/s",
        "base_frequency_hz": "Fb",
        "label": "The tone label that seeded the command",
        "label_time": "That label's time",
        "word": "The word of the command's syllable",
        "syllable_start": "The start of that syllable",
        "vowel_onset": "The start of its vowel",
        "syllable_end": "Its end",
        "onset_delay": "T1 less `vowel_onset`, or T0 less `syllable_start`; negative if the command comes first",
        "offset_delay": "T2 less `syllable_end`",
        "confidence": "From 0 to 1: [how firmly F0 fixes the command](fujisaki.md#confidence-and-standard-error). "
        "Missing if you have corrected it.",
        "amplitude_se": "The standard error of `amplitude`, if the command is right. Missing if you have corrected it.",
    },
    time_columns=("onset", "offset"),
)
SUMMARISED = ("amplitude", "onset_delay", "offset_delay")
COMMAND_SUMMARY = TableGuide(
    "A row for each speaker, type of command and tone label, over the whole corpus.",
    {
        "speaker": "Missing if no speakers were named",
        "type": "`phrase` or `accent`",
        "label": "The tone label; missing for the commands that none seeded",
        "n": "The number of commands",
        **{
            f"{column}_{suffix}": f"The {statistic} of their `{column}`"
            for column in SUMMARISED
            for suffix, statistic in (("mean", "mean"), ("sd", "standard deviation"))
        },
    },
)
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
    },
)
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


# § Tables that relate Fujisaki commands to their labels and to the segments.


def command_table(commands: CommandSet, speech: Speech, sure: Mapping[Command, Certainty | None]) -> Table:
    """One row per command.

    An accent command belongs to the syllable of its label, or else to the first vowel that it raises. Its delays count
    from that vowel's onset (T1) and from that syllable's end (T2). A phrase command's counts from the next syllable.
    """
    ends, vowel_ends, starts = ([getattr(s, edge) for s in speech.syllables] for edge in ("end", "vowel_end", "start"))
    word_ends = [word.end for word in speech.words]
    rows: list[tuple[Cell, ...]] = []
    merged: list[PhraseCommand | AccentCommand] = [*commands.phrases, *commands.accents]
    for command in sorted(merged, key=lambda command: command.onset):
        seed = command.seed
        if isinstance(command, PhraseCommand):
            kind, offset, sizes = "phrase", None, (command.magnitude, command.alpha)
            index = bisect_left(starts, command.onset - 0.03)
        else:
            kind, offset, sizes = "accent", command.offset, (command.amplitude, command.beta)
            index = bisect_left(ends, seed.time + TIE) if seed else bisect_left(vowel_ends, command.onset + 0.05)
            if seed and seed.label.endswith("%") and "*" not in seed.label:
                index = max(bisect_left(starts, seed.time - 0.03) - 1, 0)
        label = (seed.label, seed.time) if seed else (None, None)
        segments = _segments(speech, word_ends, index, command.onset, offset)
        rows.append(
            (
                kind,
                command.onset,
                offset,
                *sizes,
                commands.base_frequency,
                *label,
                *segments,
                *(sure.get(command) or (None, None)),
            )
        )
    return Table(COMMANDS.names, rows)


def kept_table(work: Work, commands: Sequence[ReadCommand]) -> Table:
    """The rows of the commands that are about the time range, each with the speech as its own run heard it."""
    recording, home = work.recording, home_of(work.recording)
    wanted = {id(label) for tier in work.earlier.values() for label in tier.about(recording.selection.scope, home)}
    groups = defaultdict(list)
    for own in (own for own in commands if id(own.label) in wanted):
        groups[work.measured_by(own.origin, own.label.mark.start).speech, own.base_frequency].append(own.command)
    sure = {own.command: certainty_of(own.label) for own in commands}
    tables = [command_table(command_set(base, own), speech, sure) for (speech, base), own in groups.items()]
    rows = [row for table in tables for row in table.rows]
    return Table(COMMANDS.names, sorted(rows, key=lambda row: float(row[1] or 0)))


def _segments(speech: Speech, word_ends: list[float], index: int, onset: float, offset: float | None) -> list[Cell]:
    if not speech.syllables:
        return [None] * 6
    syllable = speech.syllables[min(index, len(speech.syllables) - 1)]
    at = bisect_left(word_ends, (syllable.start + syllable.end) / 2)
    word = speech.words[at].label if at < len(word_ends) and speech.words[at].start < syllable.end else None
    delays = (onset - syllable.start, None) if offset is None else (onset - syllable.vowel_onset, offset - syllable.end)
    return [word, syllable.start, syllable.vowel_onset, syllable.end, *delays]


def label_summary(records: Iterable[Mapping[str, Cell]]) -> Table:
    """The count, mean and standard deviation per speaker, type and label, from a corpus's command table."""
    groups: dict[tuple[str, ...], list[Mapping[str, Cell]]] = defaultdict(list)
    for record in records:
        groups[tuple(str(record[key] or "") for key in ("speaker", "type", "label"))].append(record)
    rows = []
    for key, members in sorted(groups.items()):
        row: list[Cell] = [*(part or None for part in key), len(members)]
        for column in SUMMARISED:
            values = [float(value) for member in members if (value := member[column]) is not None]
            row += [statistics.fmean(values) if values else None, statistics.stdev(values) if len(values) > 1 else None]
        rows.append(row)
    return Table(COMMAND_SUMMARY.names, rows)


def command_summary(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The `label_summary` of a corpus, if it has commands."""
    return {"command-summary": label_summary(tables["commands"].records())} if "commands" in tables else {}


def mixed_constants(tables: Mapping[str, Table]) -> str:
    """A notice if the summary averages amplitudes that were fitted under different constants."""
    constants = defaultdict(set)
    for record in records_of(tables, "commands"):
        constants[record["speaker"], record["type"]].add((record["alpha_or_beta"], record["base_frequency_hz"]))
    if all(len(own) == 1 for own in constants.values()):
        return ""
    return (
        "command-summary.csv averages amplitudes that were fitted under different Fb, alpha or beta. Before you "
        "compare them, analyse with --per-speaker --speaker-from."
    )
