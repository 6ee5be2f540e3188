"""A speaker's profile, and the tables of a corpus, in which semitones count from each speaker's median in all of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...formats.audio.signal import FRAME_STEP
from ...formats.tables import Cell, Table, records_of
from .columns import PROFILE, SPEAKERS
from .intervals import F0_MEASURES, known
from .mean_contours import mean_contour_table
from .pitch import Distribution, semitones
from .timing import Timing

# Tables that only carry a recording's sums to those of the corpus.
PITCH_COUNTS, TIMING_SUMS = "_pitch-counts", "_timing-sums"
# The range runs between these quantiles, which leaves out creak and stray errors.
LOW, HIGH = 0.05, 0.95
# Recordings whose medians lie further apart may be of two people.
_ONE_VOICE_ST = 9.0
Record = Mapping[str, Any]
# A speaker, and the file if the speaker's name does not tell them from those of other files.
Person = tuple[str | None, str | None]


def profile(pitch: Distribution, timing: Timing, syllables_from: str) -> list[Cell]:
    """The columns of `PROFILE`."""

    def ratio(part: float, whole: float) -> float:
        return part / whole if whole else np.nan

    low, high, total_time = pitch.quantile_hz(LOW), pitch.quantile_hz(HIGH), timing.speech_time + timing.pause_time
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
    return [known((timing._asdict() | cells)[column]) for column in PROFILE.names]


def corpus_measures(tables: Mapping[str, Table]) -> dict[str, Table]:
    if TIMING_SUMS not in tables:
        return {}
    timings, counts = _by_person(tables[TIMING_SUMS].records()), _by_person(tables[PITCH_COUNTS].records())
    medians, rows = {}, []
    for person, own in timings.items():
        pitch = _distribution(counts[person])
        timing = Timing(*(sum(record[name] for record in own) for name in Timing._fields))
        sources = ", ".join(sorted({record["syllables_from"] for record in own}))
        medians[person] = pitch.quantile_hz(0.5)
        rows.append([*person, len(own), *profile(pitch, timing, sources)])
    pooled = {name: _from_medians(tables[name], medians) for name in ("intervals", "contours")}
    pooled["speakers"] = Table(SPEAKERS.names, rows)
    return pooled | {"mean-contours": mean_contour_table(pooled["contours"].records(), _name_of)}


def _person(record: Record) -> Person:
    is_named = record["speaker"] and not re.fullmatch("channel [0-9]+", record["speaker"])
    return record["speaker"], None if is_named else record["file"]


def _name_of(record: Record) -> str:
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
    """Each row's semitones counted from its recording's median. Now they count from the speaker's."""
    relative = [name for name in ("f0_st", *(f"f0_{own}_st" for own in F0_MEASURES)) if name in table.columns]
    records: list[dict[str, Any]] = table.records()
    for record in (own for own in records if own["reference_hz"]):
        median = medians[_person(record)]
        shift = float(semitones(record["reference_hz"], median))
        record |= {name: record[name] + shift for name in relative if record[name] is not None}
        record["reference_hz"] = median
    return Table(table.columns, [list(record.values()) for record in records])


def speaker_notice(tables: Mapping[str, Table]) -> str:
    rows = records_of(tables, "speakers")
    if len({row["file"] for row in rows if not row["speaker"]}) > 1:
        return (
            "No speakers were named, so in the measures each recording counts as a speaker, and semitones count from "
            "its own median. That hides differences of register between recordings. Give --speaker-from, or in "
            "Praat's form choose Speakers."
        )
    spread = defaultdict(list)
    for record in (own for own in records_of(tables, TIMING_SUMS) if own["median_hz"]):
        spread[_name_of(record)].append(record["median_hz"])
    mixed = [name for name, own in spread.items() if semitones(max(own), min(own)) > _ONE_VOICE_ST]
    return (
        f"The recordings of {', '.join(mixed)} differ in median F0 by over {_ONE_VOICE_ST:g} semitones, but were "
        "measured as one speaker's. If they are not, check --speaker-from."
    ) * bool(mixed)
