"""What a batch writes for the corpus as a whole: tidy tables, and the record of the run."""

import json
import platform
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
import soxr

from ..analyses.registry import ANALYSES
from ..formats.atomic import write_atomically
from ..formats.tables import Cell, Table
from ..version import VERSION
from .records import Record, checksum, record_path

RUN_RECORD = "praat-prosody-run.json"
RUN_FORMAT_VERSION = 1
# These say how a run was carried out, not what it found, and repeating them unasked could replace files.
_NOT_REPEATED = ("jobs", "scheduler", "resume", "in_place", "overwrite")


def corpus_tables(folder: Path, summaries: Mapping[str, Mapping[str, Any]]) -> dict[str, Table]:
    """The tables of all these recordings, from the records in a results folder, each row with its file and speaker."""
    columns: dict[str, tuple[str, ...]] = {}
    rows: dict[str, list[Sequence[Cell]]] = defaultdict(list)
    for name, summary in summaries.items():
        for title, (own_columns, own_rows) in Record.load(record_path(folder, name)).tables.items():
            columns[title] = ("file", "speaker", *own_columns)
            rows[title] += [(name, summary["speaker"] or None, *row) for row in own_rows]
    tables = {title: Table(columns[title], rows[title]) for title in columns}
    for analysis in ANALYSES.values():
        for title, (source, summarise) in analysis.summaries.items():
            if source in tables:
                tables[title] = summarise(tables[source].records())
    return tables | {"recordings": _recordings_table(summaries)}


def _recordings_table(summaries: Mapping[str, Mapping[str, Any]]) -> Table:
    measures = tuple(dict.fromkeys(key for summary in summaries.values() for key in summary["measures"]))
    rows = [
        (name, summary["speaker"] or None, *map(summary["measures"].get, measures), " ".join(summary["doubts"]) or None)
        for name, summary in summaries.items()
    ]
    return Table(("file", "speaker", *measures, "doubts"), rows)


def write_tables(folder: Path, summaries: Mapping[str, Mapping[str, Any]]) -> None:
    for title, table in corpus_tables(folder, summaries).items():
        write_atomically(folder / f"{title}.csv", table.csv())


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
) -> None:
    """`--options` reads this file, so it repeats the run."""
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
    }
    write_atomically(folder / RUN_RECORD, json.dumps(record, indent=1, ensure_ascii=False, default=str) + "\n")
