"""Bringing a results folder up to date with what the user has done in it, without their giving the options again."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from ..analyses.registry import ANALYSES
from ..errors import ProsodyError
from ..formats.corpus import RECORDS_FOLDER, REPORT_FOLDER
from ..formats.source import Source
from ..option_fields import take
from ..options import Options
from .corpus import Item
from .job import Job
from .options import CorpusOptions, OutputOptions, read_options_file
from .records import Record, record_path
from .rereading import earlier_results, in_folder_order
from .run import DEFAULT_FOLDER
from .summary import RUN_RECORD, write_corpus_report, write_methods, write_tables


class Updated(NamedTuple):
    """The recordings that the folder's tables hold, and what there is to say."""

    names: list[str]
    with_failed: list[str]  # also those whose results are there, but could not be read
    notices: list[str]
    problems: list[str]  # recordings that could not be read, and files that could not be written


def results_folder(given: Path) -> Path:
    """The results folder that is, or that lies under its usual name in, the folder that the user chose."""
    for folder in (given, given / DEFAULT_FOLDER):
        if (folder / RECORDS_FOLDER).is_dir() and (folder / RUN_RECORD).is_file():
            return folder.absolute()
    raise ProsodyError(f"{given} has no results. Analyse the recordings first, and choose the folder of the results.")


def last_run(folder: Path) -> tuple[list[Path], dict[str, Any]]:
    """The inputs and the options of the last run into a results folder."""
    options, run = read_options_file(folder / RUN_RECORD), json.loads((folder / RUN_RECORD).read_bytes())
    options["in_place"] = any(
        "textgrid" in Record.load(record_path(folder, name)).paths for name in [*run["recordings"]][:1]
    )
    return list(map(Path, run["inputs"])), options


def update_folder(folder: Path) -> Updated:
    """Read the corrected TextGrids, F0 and reviews of all its recordings, and write the tables and the methods anew."""
    _, values = last_run(folder)
    groups = take(Options, values), take(CorpusOptions, values), take(OutputOptions, values)
    stand_in = Job(Item("", Source(folder), ""), Options(), OutputOptions(), folder, {})
    found = earlier_results([stand_in], (), CorpusOptions(), is_after_run=False)
    if not (found.names or found.failures):
        raise ProsodyError(
            f"The recordings of the results in {folder} are no longer where they were. Analyse their folder again, "
            "with Skip finished recordings or --resume."
        )
    problems = [f"{name}: {message}" for name, message in found.failures.items()]
    notices = [*found.notices, *write_tables(folder, found.names, problems, None)]
    if (folder / REPORT_FOLDER / "index.html").exists():
        write_corpus_report(folder, found.names, found.failures, {})
    settings = {name: _described_settings(Record.load(record_path(folder, name)), groups[0]) for name in found.names}
    write_methods(folder, settings, groups, len(found.failures), problems)
    return Updated(found.names, in_folder_order([*found.names, *found.failures]), notices, problems)


def _described_settings(record: Record, last: Options) -> list[str]:
    """Those of the last run's sections, and of its sequels, whose models came from the corpus itself."""
    return [
        section.settings
        for section in record.sections
        if any(name in last.analyses or ANALYSES[name].corpus.learning for name in section.summary["methods"])
    ]


def has_pooled_values(folder: Path) -> bool:
    """Whether the last run learned values of each speaker from all their recordings."""
    _, values = last_run(folder)
    return any(values.get(pooling.switch) for analysis in ANALYSES.values() for pooling in analysis.corpus.poolings)
