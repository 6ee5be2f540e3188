"""A whole batch, from the inputs to the corpus tables, the report and the record of the run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from .. import progress
from ..analyses.contract import SpeakerPooling
from ..analyses.registry import ANALYSES
from ..errors import OptionError, first_few
from ..formats.atomic import remove_partial_files, write_atomically
from ..formats.corpus import RECORDS_FOLDER
from ..formats.reviews import CHECKED, REJECTED, REVIEW_FILE, Reviews, carry_over
from ..option_fields import OptionGroup, fields_of
from ..options import Options
from ..pipeline import option_files
from ..version import VERSION
from .conditions import store_conditions, stored_conditions
from .corpus import Item, find_items
from .figures import chosen_columns
from .following import with_corrected_pitch
from .job import Job, tells_speakers
from .moved_files import case_clashes, follow_renamed_recordings, stray_corrections
from .options import CorpusOptions, OutputOptions
from .recording_run import run_job
from .records import TEXTGRID_KEY, checksum, recorded_names
from .summary import release_of_last_run, write_corpus_report, write_methods, write_run_record, write_tables
from .user_pitch import with_earlier_pitch
from .workers import Failure, run_each

DEFAULT_FOLDER = Path("prosody-results")


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """What a batch did, by recording name in the order of the input. `passed_over` has the reason for each file that
    was left.
    """

    summaries: dict[str, dict[str, Any]]
    failures: dict[str, str]
    passed_over: dict[str, str]
    notices: list[str]  # about the corpus as a whole
    settings: dict[str, str]  # by which this run's part of each recording's record is known
    unwritten: list[str] = field(default_factory=list)  # why a table could not be written
    methods_paragraph: str = ""


def run_batch(
    inputs: Sequence[Path],
    folder: Path,
    options: Options,
    corpus: CorpusOptions,
    output: OutputOptions,
    *,
    is_sequel: bool = False,
) -> Batch:
    """Analyse the recordings in `inputs`, which are files and folders, and write the results into `folder`.

    A recording that fails is listed in the result, and does not stop the others. A run that `is_sequel` only adds to
    the last one, whose record and methods paragraph stay.
    """
    options, corpus, folder = _absolute(options), _absolute(corpus), folder.expanduser().absolute()
    notices: list[str] = []
    remembered = stored_conditions(folder)
    items, passed_over = find_items(
        inputs, corpus, options.speaker, remembered=remembered, notices=notices, encoding=options.encoding
    )
    if output.contours_by:
        options = _with_contours(options, output.contours_by, items)
    models = option_files(options)
    for name, declared in fields_of(Options).items():
        path = getattr(options, name)
        if declared.suffixes and path is not None and not path.is_dir() and len(items) > 1:
            raise OptionError(
                f"{declared.flag} {path} is not a folder, but there are {len(items)} recordings. Give a folder."
            )
    # An analysis with no tiers, or that is about the whole corpus, would otherwise leave little to see.
    needs_tables = any(not ANALYSES[name].tiers or ANALYSES[name].corpus.learning for name in options.analyses)
    output = replace(output, tables=output.tables or needs_tables)
    pooled = _pooled_analyses(options, output)
    checksums = {role: checksum(path) for role, path in models.items()}
    jobs = [Job(item, options, output, folder, checksums) for item in items]
    # Fails at once if the folder cannot be written, rather than once per recording.
    write_atomically(folder / RECORDS_FOLDER / "about.txt", "These records let --resume tell what is done.\n")
    places = {folder, *(job.path_of(TEXTGRID_KEY).parent for job in jobs if output.in_place)}
    if corpus.design or corpus.name_fields:
        store_conditions(folder, {item.name: item.conditions for item in items if item.conditions})
    refusals: dict[str, str] = {}
    if output.resume:
        remove_partial_files(places)
        if (release := release_of_last_run(folder)) != VERSION and options.existing_tiers != "keep":
            notices.append(
                f"The results were of release {release}, so those that you had not corrected were made again. Their "
                "numbers may differ."
            )
        notices += follow_renamed_recordings(jobs, refusals)
    reviews = _reviews(folder, [item.name for item in items], options, corpus, notices)
    jobs = [with_corrected_pitch(replace(job, is_rejected=reviews.is_rejected(job.item.name))) for job in jobs]
    if output.resume:
        jobs = list(with_earlier_pitch(jobs))
    refusals |= case_clashes(jobs)
    try:
        if tells_speakers(corpus, jobs) and options.existing_tiers != "keep":
            from .speaker_ranges import with_speaker_ranges

            progress.stage(0.0, 0.1, "Finding each speaker's pitch range")
            jobs = with_speaker_ranges(jobs, corpus)
        for name, pooling in pooled.items():
            from .pooling import with_speaker_options

            progress.stage(0.1, 0.4)
            jobs = with_speaker_options(name, pooling, jobs, corpus, notices)
        learnings = {name: how for name in options.analyses if (how := ANALYSES[name].corpus.learning)}
        learnings = {name: how for name, how in learnings.items() if getattr(options, how.switch)}
        for name, learning in learnings.items():
            from .corpus_model import with_corpus_model

            progress.stage(0.1, 0.4)
            jobs = with_corpus_model(name, learning, jobs, corpus, notices)
        progress.stage(0.4 if pooled or learnings else 0.1 if tells_speakers(corpus, jobs) else 0.0, 0.98)
        runnable = [job for job in jobs if job.item.name not in refusals]
        results = {
            runnable[i].item.name: result
            for i, result in run_each(run_job, runnable, jobs=corpus.jobs, scheduler=corpus.scheduler)
        }
        results |= {name: Failure(message) for name, message in refusals.items()}
        ordered = [(job, results[job.item.name]) for job in jobs]
        batch = Batch(
            {job.item.name: result for job, result in ordered if not isinstance(result, Failure)},
            {job.item.name: result.message for job, result in ordered if isinstance(result, Failure)},
            passed_over,
            notices,
            {job.item.name: job.settings() for job, result in ordered if not isinstance(result, Failure)},
        )
        progress.stage(0.98, 1.0, "Writing the tables and the report")
        earlier = _write_overviews(batch, jobs, corpus) if output.tables or output.report else []
    except KeyboardInterrupt:
        remove_partial_files(places)
        raise
    if is_sequel:
        return batch
    groups, settings = (options, corpus, output), {name: [of_run] for name, of_run in batch.settings.items()}
    paragraph = write_methods(folder, settings, groups, len(batch.failures), batch.unwritten)
    write_run_record(
        folder,
        inputs,
        groups,
        models,
        batch.summaries,
        batch.failures,
        passed_over,
        earlier,
        [*notices, *batch.unwritten],
    )
    return replace(batch, methods_paragraph=paragraph)


def _reviews(
    folder: Path, names: Sequence[str], options: Options, corpus: CorpusOptions, notices: list[str]
) -> Reviews:
    """The folder's decisions, with those of the results folder that --textgrid names.

    A trial was checked with its labels, so that is carried over only if they are kept.
    """
    if corpus.textgrid and corpus.textgrid.is_dir():
        states = (REJECTED, CHECKED) if options.existing_tiers == "keep" else (REJECTED,)
        if copied := carry_over(corpus.textgrid, folder, names, states):
            notices.append(f"The review of {len(copied)} recording(s) was taken over from {corpus.textgrid}.")
    reviews = Reviews(folder)
    if strays := reviews.rejected_but_not_among([*names, *recorded_names(folder)]):
        notices.append(
            f"{REVIEW_FILE} rejects {first_few(strays, 5)}, but there is no such recording. If that is a slip, write "
            "the name as in the column file of recordings.csv."
        )
    return reviews


def _write_overviews(batch: Batch, jobs: Sequence[Job], corpus: CorpusOptions) -> list[str]:
    """Write the tables and the report of all that the folder holds, and give the names of the earlier recordings.

    What goes wrong with those, and what there is to say of them, is added to the batch.
    """
    from .rereading import earlier_results, in_folder_order

    folder, output, earlier = jobs[0].folder, jobs[0].output, earlier_results(jobs, batch.summaries, corpus)
    names = in_folder_order([*batch.summaries, *earlier.names]) if earlier.names else list(batch.summaries)
    batch.failures.update(earlier.failures | batch.failures)
    batch.notices.extend([*earlier.notices, *stray_corrections(jobs, names)])
    if output.tables:
        batch.notices.extend(write_tables(folder, names, batch.unwritten, output.contours_by))
    if output.report:
        write_corpus_report(folder, names, batch.failures, batch.passed_over)
    return earlier.names


def _with_contours(options: Options, columns: str, items: Sequence[Item]) -> Options:
    """The options with the analysis that --contours-by needs. A wrong column fails now, and not after the run."""
    known = ["speaker", *(column for item in items if item.conditions for column in item.conditions.cells)]
    chosen_columns(columns, list(dict.fromkeys(known)))
    needed = [
        name for name, analysis in ANALYSES.items() if analysis.corpus.contours_by and name not in options.analyses
    ]
    return options.with_changes(also=",".join(filter(None, [options.also, *needed])) or None)


def _pooled_analyses(options: Options, output: OutputOptions) -> dict[str, SpeakerPooling]:
    """The first passes that were asked for, by the name of their analysis."""
    pooled = {}
    for name, analysis in ANALYSES.items():
        for pooling in analysis.corpus.poolings:
            if getattr(output, pooling.switch):
                pooling.check(options, name in options.analyses)
                pooled[name] = pooling
    return pooled


def _absolute(options: OptionGroup) -> OptionGroup:
    """With every file name made absolute, since workers on a cluster have another working folder."""
    values = dict(vars(options))
    for name, declared in fields_of(type(options)).items():
        if declared.names_file(values[name]):
            values[name] = declared.kind(Path(values[name]).expanduser().absolute())
    return type(options)(**values)
