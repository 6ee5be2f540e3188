"""Aligning a corpus: a TextGrid for each recording, written so that none of the user's work is lost."""

import contextlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ..annotations.aligned_tiers import aligned_sets
from ..corrections.decision import may_replace_file
from ..errors import OptionError, OutputError
from ..formats.annotation_files import CHAT_SUFFIX
from ..formats.atomic import PendingFile, refuse_read_only, write_atomically
from ..formats.corpus import RECORDS_FOLDER
from ..formats.elan import ELAN_SUFFIX
from ..formats.source import Source
from ..formats.tables import Table, stacked, write_csv_files
from ..formats.textgrid.files import read_textgrid, textgrid_bytes
from ..formats.tiers import TimeRange
from ..option_fields import some_of
from ..pipeline import one_thread
from ..pipeline.alignment import align_recording
from ..prepare.alignment.text.reading import pronouncer_for
from ..prepare.options import AlignOptions
from ..speech.loading import read_labelling
from ..speech.whisper import whisper_files
from .concurrent import Watch, until_unchanged, with_present_textgrid
from .corpus import Item, find_items
from .elan_copy import elan_copy, elan_file_of
from .options import CorpusOptions, OutputOptions, input_remedy
from .records import TEXTGRID_KEY, checksum
from .workers import Failure, run_each

DEFAULT_FOLDER = Path("aligned")
BATCH_GROUPS = (
    some_of(CorpusOptions, "textgrid", "jobs"),
    some_of(OutputOptions, "tables", "eaf", "in_place", "overwrite"),
)
RECORD_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class AlignmentJob:
    """One recording to align, and where its TextGrid goes."""

    item: Item
    options: AlignOptions
    output: OutputOptions
    folder: Path

    @property
    def target(self) -> Path:
        """The TextGrid that is written."""
        if self.output.in_place:
            return self.item.textgrid_in_place
        return self.folder / (self.item.name + TEXTGRID_KEY)

    @property
    def elan_copy(self) -> Path:
        """The ELAN file that --eaf writes."""
        return self.folder / (self.item.name + ELAN_SUFFIX)

    @property
    def record_path(self) -> Path:
        """The file with the checksums of what runs have written to the `target`."""
        return self.folder / RECORDS_FOLDER / f"{self.item.name}.aligned"


class Summary(NamedTuple):
    """What there is to say of one aligned recording, and its tables."""

    description: str
    notices: list[str]
    has_problems: bool
    tables: dict[str, Table]


class AlignedBatch(NamedTuple):
    """What aligning a corpus did, by recording name in the order of the input."""

    summaries: dict[str, Summary]
    failures: dict[str, str]
    passed_over: dict[str, str]
    unwritten: list[str]  # why a table could not be written


def align_batch(
    inputs: Sequence[Path], folder: Path, options: AlignOptions, corpus: CorpusOptions, output: OutputOptions
) -> AlignedBatch:
    """Align the recordings in `inputs`, which are files and folders, and write their TextGrids into `folder`."""
    folder = folder.expanduser().absolute()
    items, passed_over = find_items(inputs, corpus)
    if options.transcript and not options.transcript.is_dir() and len(items) > 1:
        raise OptionError(
            f"--transcript {options.transcript} is not a folder, but there are {len(items)} recordings. Give a folder."
        )
    # Only the files of recognisers and CHAT say which language they are in.
    stating = (item.source.beside(suffix) for item in items for suffix in (".json", CHAT_SUFFIX))
    if options.language or not (options.transcribe or options.transcript or corpus.textgrid or any(stating)):
        pronouncer_for(options)
    if options.transcribe:
        whisper_files(options.whisper_model)
    jobs = [AlignmentJob(item, options, output, folder) for item in items]
    results = dict(run_each(_align, jobs, jobs=corpus.jobs))
    by_name = {job.item.name: results[index] for index, job in enumerate(jobs)}
    summaries = {name: result for name, result in by_name.items() if not isinstance(result, Failure)}
    corpus_tables = {}
    for title in next(iter(summaries.values())).tables if output.tables and summaries else ():
        tables = [(name, summary.tables[title]) for name, summary in summaries.items()]
        named = [Table(("file", *table.columns), [(name, *row) for row in table.rows]) for name, table in tables]
        corpus_tables[title] = stacked(named)
    failures = {name: result.message for name, result in by_name.items() if isinstance(result, Failure)}
    return AlignedBatch(summaries, failures, passed_over, write_csv_files(folder, corpus_tables))


def _align(job: AlignmentJob) -> Summary:
    return until_unchanged(lambda watch: _align_once(job, watch), job.record_path, job.target)


def _align_once(job: AlignmentJob, watch: Watch) -> Summary:
    target = job.target
    source = (with_present_textgrid(job.item, target) if job.output.in_place else job.item).source
    if not job.output.in_place:
        _refuse_to_lose(job, target, source.textgrid)
        if job.options.existing_tiers == "fill" and _has_earlier_part(job, source):
            source = replace(source, textgrid=target)
    if job.output.eaf:
        _refuse_to_lose(job, job.elan_copy, elan_file_of(source, job.options))
    with one_thread():
        aligned = align_recording(source, job.options, read_labelling(source, job.options))
    if job.output.in_place and aligned.before.source.is_mended:
        raise OutputError(
            f"{target} was left alone: its tiers need mending, and --in-place only adds tiers. "
            "Leave out --in-place to get a mended copy, with a list of the changes."
        )
    if aligned.sets or not job.output.in_place:
        copy = (
            elan_copy(aligned.grid, source.sound, elan_file_of(source, job.options), job.options)
            if job.output.eaf
            else None
        )
        _write(job, textgrid_bytes(aligned.grid, target), copy, watch)
    return Summary(aligned.description, aligned.notices, bool(aligned.warnings), aligned.tables)


def _has_earlier_part(job: AlignmentJob, source: Source) -> bool:
    """Whether an earlier run has written the `target` from the same tiers, and it has no words in this time range."""
    start, end = job.options.start_time, job.options.end_time
    if (start, end) == (None, None) or not job.target.exists() or checksum(job.target) not in _written(job):
        return False
    earlier, given = read_textgrid(job.target), read_labelling(source, job.options).grid
    scope = TimeRange(start or earlier.start, end or earlier.end)
    words = [word for one in aligned_sets(earlier) if (tier := one.tier(earlier, "words")) for word in tier.labelled]
    has_same_input = given is None or all(tier in earlier.tiers for tier in given.tiers)
    return has_same_input and not any(scope.holds((word.start + word.end) / 2) for word in words)


def _write(job: AlignmentJob, content: bytes, copy: bytes | None, watch: Watch) -> None:
    """Write the TextGrid's `content`, and the ELAN `copy` if there is one."""
    watch.unsaved = job.target, content
    with PendingFile(job.target, content) as textgrid, watch.unchanged(job.target):
        refuse_read_only(job.target)
        if not job.output.in_place:
            # The record comes first and names the old content too, so a run cut short leaves a file known as ours.
            ours = [checksum(new) for new in (content, copy) if new]
            ours += [old for old in map(checksum, (job.target, job.elan_copy)) if old in _written(job)]
            write_atomically(job.record_path, json.dumps({"version": RECORD_VERSION, "textgrids": ours}))
            if copy:
                refuse_read_only(job.elan_copy)
                write_atomically(job.elan_copy, copy)
            watch.check(job.target)
        textgrid.commit()


def _written(job: AlignmentJob) -> list[str]:
    """The checksums of the files that earlier runs made of this recording. A damaged record knows none."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        return list(json.loads(job.record_path.read_bytes())["textgrids"])
    return []


def _refuse_to_lose(job: AlignmentJob, target: Path, given: Path | None) -> None:
    """Raise OutputError if a file in the results folder is the input that was `given`, or holds the user's work."""
    if not target.exists():
        return
    is_input = given is not None and target.samefile(given)
    is_edited = checksum(target) not in _written(job)
    if may_replace_file(is_input=is_input, holds_corrections=is_edited, in_place=False, overwrite=job.output.overwrite):
        return
    if is_input:
        raise OutputError(f"{target} is an input, and would be replaced. {input_remedy(job.output)}")
    raise OutputError(
        f"{target} exists and was edited or made elsewhere, so it was left alone. "
        "Choose another -o folder, or add --overwrite."
    )
