"""The recordings that a results folder holds from earlier runs. Its tables and its report cover them too."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..formats.source import Source
from .corpus import Item
from .job import Job
from .options import CorpusOptions
from .records import TEXTGRID_KEY, Record, record_path, recorded_names
from .rereading import reread
from .sections import common_settings
from .workers import Failure, run_each

_LISTED = 5


class Earlier(NamedTuple):
    names: list[str]
    failures: dict[str, str]
    notices: list[str]


def in_folder_order(names: Sequence[str]) -> list[str]:
    """The order in which a run over the whole corpus finds them."""
    return sorted(names, key=lambda name: PurePosixPath(name + ".wav").parts)


def _textgrid(folder: Path, name: str, record: Record) -> Path:
    return Path(record.paths.get("textgrid") or folder / (name + TEXTGRID_KEY))


def is_still_there(folder: Path, name: str, record: Record) -> bool:
    """Whether both the result and, as far as the record tells, its sound still exist."""
    has_sound = "sound" not in record.paths or Path(record.paths["sound"]).exists()
    return bool(record.sections) and has_sound and _textgrid(folder, name, record).exists()


def earlier_results(jobs: Sequence[Job], done: Collection[str], corpus: CorpusOptions) -> Earlier:
    """Those recordings, other than those just `done`, whose rows can be trusted once any corrections have been read."""
    folder, names, unsure, unlike, stale = jobs[0].folder, [], [], [], []
    failed = {job.item.name: job for job in jobs if job.item.name not in done}
    for name in in_folder_order(list(set(recorded_names(folder)) - set(done))):
        record = Record.load(record_path(folder, name))
        if name in failed:  # its sound may have moved since, or not be in the record
            record = replace(record, paths=record.paths | {"sound": str(failed[name].item.source.sound)})
        textgrid = _textgrid(folder, name, record)
        if not is_still_there(folder, name, record) or (record.is_stale(textgrid) and not record.paths):
            unsure.append(name)
            continue
        names.append(name)
        if any(section.common_settings != common_settings(jobs[0]) for section in record.sections):
            unlike.append(name)
        if record.is_stale(textgrid):
            source = Source(Path(record.paths["sound"]), textgrid, relative=Path(name + ".wav"))
            output = replace(jobs[0].output, in_place="textgrid" in record.paths)
            stale.append(replace(jobs[0], item=Item(name, source, ""), output=output))
    results = run_each(_reread, stale, jobs=corpus.jobs, scheduler=corpus.scheduler)
    failures = {stale[index].item.name: own.message for index, own in results if isinstance(own, Failure)}
    notices = [
        f"The tables and the report also hold {len(names)} recording(s) from earlier runs into this folder."
    ] * bool(names)
    notices += [
        f"{_listing(unlike)} may have been analysed with other options or models. For like results, analyse the whole "
        "corpus with --resume."
    ] * bool(unlike)
    notices += [
        f"{_listing(unsure)} had results here, but are left out of the tables and the report: the sound or the "
        "TextGrid is gone, or cannot be checked. If they belong in, analyse the whole corpus with --resume."
    ] * bool(unsure)
    return Earlier([name for name in names if name not in failures], dict(sorted(failures.items())), notices)


def _reread(job: Job) -> None:
    reread(job, Record.load(job.record_path))


def _listing(names: Sequence[str]) -> str:
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if len(names) > _LISTED else "")
