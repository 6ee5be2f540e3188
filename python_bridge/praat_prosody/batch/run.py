"""A whole batch, from the inputs to the corpus tables, the report and the record of the run."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import OptionError
from ..formats.atomic import remove_partial_files, write_atomically
from ..formats.corpus import RECORDS_FOLDER
from ..option_fields import OptionGroup, fields_of
from ..options import Options
from ..pipeline import option_files
from .corpus import find_items
from .job import TEXTGRID_KEY, Job
from .options import CorpusOptions, OutputOptions
from .pooling import pooled_analyses, with_speaker_options
from .recording_run import run_job
from .records import checksum
from .summary import write_run_record, write_tables
from .workers import Failure, run_each

DEFAULT_FOLDER = Path("prosody-results")


@dataclass(frozen=True)
class Batch:
    """By recording name, in the order of the input. `passed_over` has the reason for each file that was left."""

    summaries: dict[str, dict[str, Any]]
    failures: dict[str, str]
    passed_over: dict[str, str]


def run_batch(
    inputs: Sequence[Path], folder: Path, options: Options, corpus: CorpusOptions, output: OutputOptions
) -> Batch:
    options, corpus, folder = _absolute(options), _absolute(corpus), folder.expanduser().absolute()
    items, passed_over = find_items(inputs, corpus, options.speaker)
    models = option_files(options)
    for name, field in fields_of(Options).items():
        path = getattr(options, name)
        if field.suffixes and path is not None and not path.is_dir() and len(items) > 1:
            raise OptionError(
                f"{field.flag} {path} is not a folder, but there are {len(items)} recordings. Give a folder."
            )
    pooled = pooled_analyses(options, output)
    checksums = {role: checksum(path) for role, path in models.items()}
    jobs = [Job(item, options, output, folder, checksums) for item in items]
    # Fails at once if the folder cannot be written, rather than once per recording.
    write_atomically(folder / RECORDS_FOLDER / "about.txt", "These records let --resume tell what is done.\n")
    places = {folder, *(job.path_of(TEXTGRID_KEY).parent for job in jobs if output.in_place)}
    if output.resume:
        remove_partial_files(places)
    try:
        for name in pooled:
            jobs = with_speaker_options(name, jobs, corpus)
        results = dict(run_each(run_job, jobs, jobs=corpus.jobs, scheduler=corpus.scheduler))
    except KeyboardInterrupt:
        remove_partial_files(places)
        raise
    ordered = [(job, results[index]) for index, job in enumerate(jobs)]
    batch = Batch(
        {job.item.name: result for job, result in ordered if not isinstance(result, Failure)},
        {job.item.name: result.message for job, result in ordered if isinstance(result, Failure)},
        passed_over,
    )
    if output.tables:
        write_tables(folder, batch.summaries)
    if output.report:
        from ..review.report import write_report

        write_report(folder, batch.summaries, batch.failures, passed_over)
    write_run_record(folder, inputs, (options, corpus, output), models, batch.summaries, batch.failures, passed_over)
    return batch


def _absolute(options: OptionGroup) -> OptionGroup:
    """With every file name made absolute, since workers on a cluster have another working folder."""
    values = dict(vars(options))
    for name, field in fields_of(type(options)).items():
        if field.names_file(values[name]):
            values[name] = field.kind(Path(values[name]).expanduser().absolute())
    return type(options)(**values)
