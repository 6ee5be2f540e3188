"""A whole batch, from the inputs to the corpus tables, the report and the record of the run."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import OptionError
from ..formats.atomic import remove_partial_files, write_atomically
from ..formats.corpus import RECORDS_FOLDER
from ..formats.inventories import SHIPPED
from ..options import Options
from ..pipeline import option_files
from .corpus import find_items
from .job import Job, fitted_base, run_job
from .options import CorpusOptions, OutputOptions
from .records import checksum
from .summary import write_run_record, write_tables
from .workers import Failure, run_each

Declared = TypeVar("Declared", Options, CorpusOptions)


@dataclass(frozen=True)
class Batch:
    """By recording name, in the order of the input."""

    summaries: dict[str, dict[str, Any]]
    failures: dict[str, str]


def run_batch(
    inputs: Sequence[Path], folder: Path, options: Options, corpus: CorpusOptions, output: OutputOptions
) -> Batch:
    options, corpus, folder = _absolute(options), _absolute(corpus), folder.expanduser().absolute()
    items, models = find_items(inputs, corpus, options.speaker), option_files(options)
    for name in ("pitch", "pac"):
        path = getattr(options, name)
        if path is not None and not path.is_dir() and len(items) > 1:
            raise OptionError(f"--{name} {path} is not a folder, but there are {len(items)} recordings. Give a folder.")
    if output.base_per_speaker and (options.base_frequency or "fujisaki" not in options.analyses):
        raise OptionError("--base-per-speaker needs the Fujisaki analysis, and no --base-frequency. Change one.")
    checksums = {role: checksum(path) for role, path in models.items()}
    jobs = [Job(item, options, output, folder, checksums) for item in items]
    # Fails at once if the folder cannot be written, rather than once per recording.
    write_atomically(folder / RECORDS_FOLDER / "about.txt", "These records let --resume tell what is done.\n")
    places = {folder, *(job.path_of(".TextGrid").parent for job in jobs if output.in_place)}
    if output.resume:
        remove_partial_files(places)
    try:
        if output.base_per_speaker:
            jobs = _with_speaker_bases(jobs, corpus)
        results = dict(run_each(run_job, jobs, jobs=corpus.jobs, scheduler=corpus.scheduler))
    except KeyboardInterrupt:
        remove_partial_files(places)
        raise
    ordered = [(job, results[index]) for index, job in enumerate(jobs)]
    done = [job for job, result in ordered if not isinstance(result, Failure)]
    batch = Batch(
        {job.item.name: result for job, result in ordered if not isinstance(result, Failure)},
        {job.item.name: result.message for job, result in ordered if isinstance(result, Failure)},
    )
    if output.tables:
        write_tables(folder, done, batch.summaries)
    if output.report:
        from ..review.report import write_report

        write_report(folder, batch.summaries, batch.failures)
    write_run_record(folder, inputs, (options, corpus, output), models, batch.summaries, batch.failures)
    return batch


def _absolute(options: Declared) -> Declared:
    """Workers on a cluster have another working folder."""
    paths: dict[str, Any] = {name: value.absolute() for name, value in vars(options).items() if isinstance(value, Path)}
    if isinstance(options, Options) and options.ipo_inventory.lower() not in SHIPPED:
        paths["ipo_inventory"] = str(Path(options.ipo_inventory).expanduser().absolute())
    return replace(options, **paths)


def _with_speaker_bases(jobs: list[Job], corpus: CorpusOptions) -> list[Job]:
    """Mixdorff & Fujisaki hold Fb over a speaker's utterances. Here it is the lower quartile of their own fits.

    Commands can only add to Fb, so too high a value would spoil the low utterances, while too low a one only makes
    the phrase commands larger.
    """
    trials = [replace(job, options=replace(job.options, only="fujisaki")) for job in jobs]
    bases: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for job, base in zip(jobs, _own_bases(trials, corpus), strict=True):
        if base:
            bases[job.item.speaker].append((base[0], base[1]))
    pooled = {}
    for speaker, fits in bases.items():
        hertz, weights = np.array(sorted(fits)).T
        pooled[speaker] = round(float(hertz[np.searchsorted(np.cumsum(weights), weights.sum() / 4)]), 1)
    return [replace(job, options=replace(job.options, base_frequency=pooled.get(job.item.speaker))) for job in jobs]


def _own_bases(trials: list[Job], corpus: CorpusOptions) -> list[Any]:
    results = dict(run_each(_remembered_base, trials, jobs=corpus.jobs, scheduler=corpus.scheduler))
    return [None if isinstance(results[i], Failure) else results[i] for i in range(len(trials))]


def _remembered_base(job: Job) -> Any:
    """`fitted_base`, kept beside the record so that --resume need not fit every recording again."""
    path = job.record_path.with_suffix(".base")
    key = [job.settings(), *job.input_checksums().values()]
    with contextlib.suppress(OSError, ValueError, TypeError):
        stored_key, base = json.loads(path.read_bytes())
        if job.output.resume and (stored_key == key or (job.output.in_place and stored_key[:2] == key[:2])):
            return base
    base = fitted_base(job)
    write_atomically(path, json.dumps([key, base]))
    return base
