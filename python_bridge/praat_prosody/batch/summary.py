"""What a batch writes for the corpus as a whole: tidy tables, the methods paragraph and the record of the run."""

import json
import platform
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
import soxr

from ..analyses.drawing import Chart
from ..analyses.registry import ANALYSES
from ..errors import OutputError
from ..formats.atomic import write_atomically
from ..formats.tables import Table, shown_tables, stacked, write_csv_files
from ..option_fields import changed_options
from ..review.methods_text import METHODS_FILE, VoiceSummary, methods_of
from ..version import VERSION
from .records import Record, checksum, record_path, recorded_names
from .sections import voices_of

RUN_RECORD = "praat-prosody-run.json"
RUN_FORMAT_VERSION = 1
# These say how a run was carried out, not what it found, and repeating them unasked could replace files.
_NOT_REPEATED = ("jobs", "scheduler", "resume", "in_place", "overwrite")
_COPY_IT = "Each run writes this file anew. Copy the paragraph before you edit it."


def write_methods(
    folder: Path, settings: Mapping[str, str], option_groups: Sequence[object], failures: int, unwritten: list[str]
) -> str:
    """Write the methods paragraph of this run beside its results, and give its text; empty if there are no results.

    `settings` has this run's for each of its recordings. If the file cannot be written, the reason goes into
    `unwritten`.
    """
    if not settings:
        return ""
    voices: list[VoiceSummary] = []
    has_other_runs = not set(recorded_names(folder)) <= set(settings)
    for name, run_settings in settings.items():
        record = Record.load(record_path(folder, name))
        voices += [voice.summary for voice in voices_of(record, run_settings)]
        has_other_runs |= any(section.settings != run_settings for section in record.sections)
    remarks = [_COPY_IT]
    if has_other_runs:
        remarks.append("This folder also holds results of other runs, which the paragraph does not cover.")
    if failures:
        remarks.append(f"{failures} recording(s) failed, and are not covered.")
    given = {name: value for group in option_groups for name, value in changed_options(group).items()}
    text = methods_of(voices, given).text(remarks)
    try:
        # With a byte-order mark, Word and Notepad know the encoding.
        write_atomically(folder / METHODS_FILE, "\ufeff" + text)
    except OutputError as problem:
        unwritten.append(str(problem))
    return text


def corpus_tables(folder: Path, settings: Mapping[str, str | None]) -> dict[str, Table]:
    """The tables of these recordings, from the records in a results folder, each row with its file and speaker.

    `settings` has for each recording those of the one run that is wanted, or None for all that the folder holds.
    """
    parts, summaries = [], []
    for name, wanted in settings.items():
        for voice in voices_of(Record.load(record_path(folder, name)), wanted):
            summaries.append((name, voice.summary))
            parts.append(
                (name, voice.summary["speaker"], {title: Table(*stored) for title, stored in voice.tables.items()})
            )
    return joined_tables(parts) | {"recordings": _recordings_table(summaries)}


def joined_tables(voices: Iterable[tuple[str, str, Mapping[str, Table]]]) -> dict[str, Table]:
    """The tables of a corpus, from the file, the speaker and the tables of each voice in it."""
    parts: dict[str, list[Table]] = defaultdict(list)
    for name, speaker, voice_tables in voices:
        for title, table in voice_tables.items():
            named = [(name, speaker or None, *row) for row in table.rows]
            parts[title].append(Table(("file", "speaker", *table.columns), named))
    tables = {title: stacked(pieces) for title, pieces in parts.items()}
    for analysis in ANALYSES.values():
        if analysis.corpus.tables:
            tables |= analysis.corpus.tables(tables)
    return tables


def charts_of(tables: Mapping[str, Table]) -> dict[str, Chart]:
    """The charts that the analyses draw of a corpus's tables, by name."""
    charts: dict[str, Chart] = {}
    for analysis in ANALYSES.values():
        if analysis.corpus.charts:
            charts |= analysis.corpus.charts(tables)
    return charts


def _recordings_table(summaries: Sequence[tuple[str, Mapping[str, Any]]]) -> Table:
    measures = tuple(dict.fromkeys(key for _, summary in summaries for key in summary["measures"]))
    rows = [
        (name, summary["speaker"] or None, *map(summary["measures"].get, measures), " ".join(summary["doubts"]) or None)
        for name, summary in summaries
    ]
    return Table(("file", "speaker", *measures, "doubts"), rows)


def write_tables(folder: Path, names: Sequence[str], unwritten: list[str]) -> list[str]:
    """Write the tables of all that the folder holds of these recordings, and give any notices about them."""
    tables = corpus_tables(folder, dict.fromkeys(names))
    unwritten += write_csv_files(folder, shown_tables(tables))
    return table_notices(tables)


def table_notices(tables: Mapping[str, Table]) -> list[str]:
    """What the analyses have to say about a corpus's tables."""
    notices = (analysis.corpus.notice(tables) for analysis in ANALYSES.values() if analysis.corpus.notice)
    return [notice for notice in notices if notice]


def versions() -> dict[str, str]:
    """The releases of all that can change a result."""
    return {
        "praat-prosody": VERSION,
        "python": platform.python_version(),
        "parselmouth": parselmouth.VERSION,
        "praat (in parselmouth)": parselmouth.PRAAT_VERSION,
        "numpy": np.__version__,
        "soundfile": soundfile.__version__,
        "soxr": soxr.__version__,
    }


def write_run_record(
    folder: Path,
    inputs: Sequence[Path],
    option_sets: Sequence[object],
    models: Mapping[str, Path],
    summaries: Mapping[str, Any],
    failures: Mapping[str, str],
    passed_over: Mapping[str, str],
    earlier: Sequence[str],
    notices: Sequence[str],
) -> None:
    """Write the record from which `--options` can repeat the run. `earlier` are other recordings in its tables."""
    record = {
        "format": "praat-prosody-run",
        "version": RUN_FORMAT_VERSION,
        "versions": versions(),
        "inputs": [str(path.absolute()) for path in inputs],
        "options": {k: v for options in option_sets for k, v in vars(options).items() if k not in _NOT_REPEATED},
        "models": {role: {"file": path.name, "sha256": checksum(path)} for role, path in models.items()},
        "recordings": summaries,
        "failures": failures,
        "passed_over": passed_over,
        "earlier_recordings": earlier,
        "notices": notices,
    }
    write_atomically(folder / RUN_RECORD, json.dumps(record, indent=1, ensure_ascii=False, default=str) + "\n")
