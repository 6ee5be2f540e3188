"""The table of speakers, with each one's pitch and timing, and the measures of a whole corpus.

In a corpus, semitones count from each speaker's median over all their recordings.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...formats.audio.signal import FRAME_STEP
from ...formats.reviews import not_rejected
from ...formats.tables import Cell, Table, TableGuide, records_of
from .intervals import F0_MEASURES, none_if_nan
from .mean_contours import mean_contour_table
from .pitch import Distribution, semitones
from .timing import Timing

# Hidden tables with each recording's counts and sums, from which those of the corpus are made.
PITCH_COUNTS, TIMING_SUMS = "_pitch-counts", "_timing-sums"
# The range runs between these quantiles, which leaves out creak and stray errors.
LOW, HIGH = 0.05, 0.95
# Recordings whose medians lie further apart may be of two people.
_ONE_VOICE_ST = 9.0
Record = Mapping[str, Any]
# A speaker, and the file if the speaker's name does not tell them from those of other files.
Person = tuple[str | None, str | None]


PROFILE = TableGuide(
    "",
    {
        "f0_median_hz": "The pitch level: the median of the reliably voiced frames",
        "f0_mean_hz": "Their mean",
        "f0_low_hz": "Their 5th percentile",
        "f0_high_hz": "Their 95th percentile",
        "f0_range_st": "The pitch range: the distance from the 5th to the 95th percentile",
        "f0_sd_st": "The standard deviation of F0",
        "voiced_time": "The seconds of voice that these rest on",
        "speech_time": "The seconds of speech, without the pauses",
        "syllables": "Their number",
        "syllables_from": "[What that count rests on](measures.md#syllables)",
        "speech_rate": "Syllables per second, with the pauses",
        "articulation_rate": "Syllables per second, without the pauses",
        "pauses": "The number of silences of `--shortest-pause` or more. Those before and after all speech, or in "
        "which another speaker talks, do not count. Those between the items of a list do.",
        "pause_mean": "Their mean duration",
        "pauses_per_minute": "Per minute of speech and pauses",
        "phrases": "The number of stretches between phrase boundaries, as you corrected them",
        "phrase_mean": "Their mean duration",
        "phrase_syllables": "Their mean number of syllables",
        "npvi_syllables": "The normalised pairwise variability index: 100 times the mean, over neighbouring syllables "
        "with no pause between them, of the difference in duration over the mean duration",
        "npvi_vowels": "The same for vowels. It needs a phone tier, and adjacent vowels count as one.",
    },
)
SPEAKERS = TableGuide(
    "A row for each speaker, over all their recordings.",
    {
        "speaker": "Missing if no speakers were named; each recording then counts as one",
        "file": "That recording, for a speaker who has no name",
        "recordings": "How many the row rests on",
        **PROFILE.columns,
    },
)
OF_RECORDING = TableGuide(
    "", {name: PROFILE.columns[name] for name in ("f0_median_hz", "f0_range_st", "articulation_rate")}
)


def profile(pitch: Distribution, timing: Timing, syllables_from: str) -> list[Cell]:
    """The cells of the `PROFILE` columns, for one recording or for all of a speaker's."""

    def ratio(part: float, whole: float) -> float:
        return part / whole if whole else np.nan

    low, high = pitch.quantile_hz(LOW), pitch.quantile_hz(HIGH)
    total_time = timing.speech_time + timing.pause_time
    cells: dict[str, Cell] = {
        "f0_median_hz": pitch.quantile_hz(0.5),
        "f0_mean_hz": pitch.mean_hz,
        "f0_low_hz": low,
        "f0_high_hz": high,
        "f0_range_st": float(semitones(high, low)),
        "f0_sd_st": pitch.deviation_st,
        "voiced_time": pitch.counts.total() * FRAME_STEP,
        "syllables_from": syllables_from,
        "speech_rate": ratio(timing.syllables, total_time),
        "articulation_rate": ratio(timing.syllables, timing.speech_time),
        "pause_mean": ratio(timing.pause_time, timing.pauses),
        "pauses_per_minute": ratio(60 * timing.pauses, total_time),
        "phrase_mean": ratio(timing.phrase_time, timing.phrases),
        "phrase_syllables": ratio(timing.syllables, timing.phrases),
        "npvi_syllables": ratio(100 * timing.syllable_contrast, timing.syllable_pairs),
        "npvi_vowels": ratio(100 * timing.vowel_contrast, timing.vowel_pairs),
    }
    # The remaining columns are fields of `Timing`.
    cells = timing._asdict() | cells
    return [none_if_nan(cells[column]) for column in PROFILE.names]


def corpus_measures(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The tables `speakers` and `mean-contours` of a corpus, and its `intervals` and `contours` with new semitones.

    `tables` has the rows of all recordings, of which the rejected ones do not count. The result is empty if the
    measures were not run.
    """
    if TIMING_SUMS not in tables:
        return {}
    timings, counts = (_by_person(not_rejected(tables[name].records())) for name in (TIMING_SUMS, PITCH_COUNTS))
    medians, rows = {}, []
    for person, records in timings.items():
        pitch = _distribution(counts[person])
        timing = Timing(*(sum(record[name] for record in records) for name in Timing._fields))
        sources = ", ".join(sorted({record["syllables_from"] for record in records}))
        medians[person] = pitch.quantile_hz(0.5)
        rows.append([*person, len(records), *profile(pitch, timing, sources)])
    pooled = {name: _from_medians(tables[name], medians) for name in ("intervals", "contours")}
    pooled["speakers"] = Table(SPEAKERS.names, rows)
    return pooled | {"mean-contours": mean_contour_table(not_rejected(pooled["contours"].records()), speaker_name)}


def _person(record: Record) -> Person:
    """Whose row this is. "channel 1" and the like are no names, since they recur in other files."""
    is_named = record["speaker"] and not re.fullmatch("channel [0-9]+", record["speaker"])
    return record["speaker"], None if is_named else record["file"]


def speaker_name(record: Record) -> str:
    """The name of a row's speaker, after that of the file if it is needed."""
    return " ".join(filter(None, reversed(_person(record))))


def _by_person(records: Sequence[Record]) -> dict[Person, list[Record]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[_person(record)].append(record)
    return grouped


def _distribution(records: Sequence[Record]) -> Distribution:
    counts = Counter[int]()
    for record in records:
        counts[record["cents"]] += record["frames"]
    return Distribution(counts)


def _from_medians(table: Table, medians: Mapping[Person, float]) -> Table:
    """The table with its semitones counted from each speaker's median in Hz, not from each recording's."""
    relative = [name for name in ("f0_st", *(f"f0_{kind}_st" for kind in F0_MEASURES)) if name in table.columns]
    records: list[dict[str, Any]] = table.records()
    for record in records:
        # A speaker whose recordings are all rejected has no median, and each keeps its own.
        if not record["reference_hz"] or np.isnan(medians.get(_person(record), np.nan)):
            continue
        median = medians[_person(record)]
        shift = float(semitones(record["reference_hz"], median))
        record |= {name: record[name] + shift for name in relative if record[name] is not None}
        record["reference_hz"] = median
    return Table(table.columns, [list(record.values()) for record in records])


def _spread(hertz: Sequence[float]) -> float:
    """The semitones between the highest and the lowest, without a fifth at either end, which may be lively speech."""
    ordered, left_out = sorted(hertz), len(hertz) // 5
    return float(semitones(ordered[-1 - left_out], ordered[left_out]))


def speaker_notice(tables: Mapping[str, Table]) -> str:
    """A warning if no speakers were named, or if one speaker's recordings differ much in F0; else empty."""
    rows = records_of(tables, "speakers")
    if len({row["file"] for row in rows if not row["speaker"]}) > 1:
        return (
            "No speakers were named, so in the measures each recording counts as a speaker, and semitones count from "
            "its own median. That hides differences of register between recordings. Give --speaker-from, or in "
            "Praat's form choose Speakers."
        )
    medians = defaultdict(list)
    for record in not_rejected(records_of(tables, TIMING_SUMS)):
        if record["median_hz"]:
            medians[speaker_name(record)].append(record["median_hz"])
    mixed = [name for name, hertz in medians.items() if _spread(hertz) > _ONE_VOICE_ST]
    if not mixed:
        return ""
    return (
        f"The recordings of {', '.join(mixed)} differ in median F0 by over {_ONE_VOICE_ST:g} semitones, but were "
        "measured as one speaker's. If they are not, check --speaker-from."
    )
