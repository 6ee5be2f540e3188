"""What a batch writes for the corpus as a whole: tidy tables, the methods paragraph and the record of the run."""

import contextlib
import json
import platform
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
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
from ..formats.reviews import REVIEW, Reviews
from ..formats.tables import Table, shown_tables, stacked, write_csv_files
from ..option_fields import changed_options
from ..review.methods_text import METHODS_FILE, VoiceSummary, methods_of
from ..version import VERSION
from .figures import write_figures
from .records import Record, checksum, record_path, recorded_names
from .sections import report_pages, voices_of
from .trial_columns import TrialColumns

RUN_RECORD = "praat-prosody-run.json"
RUN_FORMAT_VERSION = 1
# These say how a run was carried out, not what it found, and repeating them unasked could replace files.
_NOT_REPEATED = ("jobs", "scheduler", "resume", "in_place", "overwrite")
_COPY_IT = "Each run writes this file anew. Copy the paragraph before you edit it."


def write_methods(
    folder: Path,
    settings: Mapping[str, Collection[str]],
    option_groups: Sequence[object],
    failures: int,
    unwritten: list[str],
) -> str:
    """Write the methods paragraph of this run beside its results, and give its text; empty if there are no results.

    `settings` has those to be covered for each of its recordings. If the file cannot be written, the reason goes into
    `unwritten`.
    """
    if not settings:
        return ""
    voices: list[VoiceSummary] = []
    reviews = Reviews(folder)
    has_other_runs = not set(recorded_names(folder)) <= set(settings)
    for name, run_settings in settings.items():
        record = Record.load(record_path(folder, name))
        review = {"file": name, REVIEW: reviews[name].state}
        voices += [voice.summary | review for voice in voices_of(record, run_settings)]
        has_other_runs |= any(section.settings not in run_settings for section in record.sections)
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
        for voice in voices_of(Record.load(record_path(folder, name)), None if wanted is None else [wanted]):
            summaries.append((name, voice.summary))
            parts.append(
                (name, voice.summary["speaker"], {title: Table(*stored) for title, stored in voice.tables.items()})
            )
    trials = TrialColumns(folder, [(name, speaker) for name, speaker, _ in parts])
    return joined_tables(parts, trials) | {"recordings": trials.added_to(_recordings_table(summaries, trials.reviews))}


def joined_tables(
    voices: Sequence[tuple[str, str, Mapping[str, Table]]], trials: TrialColumns | None = None
) -> dict[str, Table]:
    """The tables of a corpus, from the file, the speaker and the tables of each voice in it."""
    trials = trials or TrialColumns(None, [(name, speaker) for name, speaker, _ in voices])
    parts: dict[str, list[Table]] = defaultdict(list)
    for name, speaker, voice_tables in voices:
        for title, table in voice_tables.items():
            named = [(name, speaker or None, *row) for row in table.rows]
            parts[title].append(Table(("file", "speaker", *table.columns), named))
    tables = {title: trials.added_to(stacked(pieces)) for title, pieces in parts.items()}
    for analysis in ANALYSES.values():
        if analysis.corpus.tables:
            tables |= {title: trials.added_to(table) for title, table in analysis.corpus.tables(tables).items()}
    return tables


def charts_of(tables: Mapping[str, Table]) -> dict[str, Chart]:
    """The charts that the analyses draw of a corpus's tables, by name."""
    charts: dict[str, Chart] = {}
    for analysis in ANALYSES.values():
        if analysis.corpus.charts:
            charts |= analysis.corpus.charts(tables)
    return charts


def _recordings_table(summaries: Sequence[tuple[str, Mapping[str, Any]]], reviews: Reviews) -> Table:
    measures = tuple(dict.fromkeys(key for _, summary in summaries for key in summary["measures"]))
    rows = [
        (name, summary["speaker"] or None, *map(summary["measures"].get, measures), " ".join(summary["doubts"]) or None)
        for name, summary in summaries
    ]
    reasons = [reviews[name].reason or None for name, _ in summaries]
    return Table(("file", "speaker", *measures, "doubts"), rows).with_column("review_reason", reasons)


def write_tables(folder: Path, names: Sequence[str], unwritten: list[str], contours_by: str | None) -> list[str]:
    """Write the tables of all that the folder holds of these recordings, and give any notices about them.

    The figures of the corpus are written too.
    """
    tables = corpus_tables(folder, dict.fromkeys(names))
    unwritten += write_csv_files(folder, shown_tables(tables))
    return [*table_notices(tables), *write_figures(folder, tables, contours_by, unwritten)]


def write_corpus_report(
    folder: Path, names: Sequence[str], failures: Mapping[str, str], passed_over: Mapping[str, str]
) -> None:
    """Write the report's index, pages and charts for these recordings."""
    from ..review.report import write_report

    charts = charts_of(corpus_tables(folder, dict.fromkeys(names)))
    write_report(folder, report_pages(folder, names), failures, passed_over, charts)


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


def release_of_last_run(folder: Path) -> str:
    """The release that last wrote into a results folder; this one if that is not known."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        return str(json.loads((folder / RUN_RECORD).read_bytes())["versions"]["praat-prosody"])
    return VERSION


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
