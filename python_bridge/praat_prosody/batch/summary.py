"""What a batch writes for the corpus as a whole: tidy tables, and the record of the run."""

import json
import platform
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
import soxr

from ..formats.atomic import write_atomically
from ..formats.tables import Table
from ..stages.command_table import label_summary
from ..version import VERSION
from .job import Job
from .records import Record, checksum

RUN_RECORD = "praat-prosody-run.json"
RUN_FORMAT_VERSION = 1
# These say how a run was carried out, not what it found, and repeating them unasked could replace files.
_NOT_REPEATED = ("jobs", "scheduler", "resume", "in_place", "overwrite")


def write_tables(folder: Path, jobs: Sequence[Job], summaries: Mapping[str, Mapping[str, Any]]) -> None:
    """One table at a time, since a large corpus's rows are many."""
    for name in ("boundaries", "commands", "breaks", "movements"):
        columns, rows = (), []
        for job in jobs:
            if stored := Record.load(job.record_path).tables.get(name):
                columns = stored[0]
                rows += [(job.item.name, job.item.speaker or None, *row) for row in stored[1]]
        if columns:
            table = Table(("file", "speaker", *columns), rows)
            write_atomically(folder / f"{name}.csv", table.csv())
            if name == "commands":
                write_atomically(folder / "command-summary.csv", label_summary(table.records()).csv())
    measures = tuple(dict.fromkeys(key for summary in summaries.values() for key in summary["measures"]))
    rows = [
        (name, summary["speaker"] or None, *map(summary["measures"].get, measures), " ".join(summary["doubts"]) or None)
        for name, summary in summaries.items()
    ]
    write_atomically(folder / "recordings.csv", Table(("file", "speaker", *measures, "doubts"), rows).csv())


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
    }
    write_atomically(folder / RUN_RECORD, json.dumps(record, indent=1, ensure_ascii=False, default=str) + "\n")
