"""A pitch track that the user has corrected and given with --pitch stays in use when a batch is resumed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..annotations.tier_finder import folded
from ..errors import OptionError
from .job import PITCH, Job
from .records import Record, Section


def has_user_pitch(inputs: Mapping[str, object]) -> bool:
    """Whether the input files of a run, by role, include a pitch track."""
    return any(role.startswith(PITCH) for role in inputs)


def _with_user_pitch(job: Job, record: Record) -> list[Section]:
    """The sections that were made with the user's pitch, for the speakers that the job is about."""
    speaker = folded(job.options.speaker or "")
    return [
        section
        for section in record.sections
        if has_user_pitch(section.inputs)
        and (folded(section.whose.speaker) == speaker or (section.is_of_dialogue and not speaker))
    ]


def with_earlier_pitch(jobs: Sequence[Job]) -> Iterator[Job]:
    """For --resume: each job that has no pitch track now, with the --pitch that its results were made with."""
    for job in jobs:
        if job.options.pitch and has_user_pitch(job.pitch_paths()):
            yield job
            continue
        earlier = [section.options.get(PITCH) for section in _with_user_pitch(job, Record.load(job.record_path))]
        yield (
            replace(job, options=job.options.with_changes(pitch=Path(earlier[-1]))) if earlier and earlier[-1] else job
        )


def require_earlier_pitch(job: Job, record: Record) -> None:
    """For --resume: raise OptionError if the results were made with a pitch track that is no longer there."""
    earlier = _with_user_pitch(job, record)
    if earlier and not any(path.exists() for path in job.pitch_paths().values()):
        where = earlier[-1].options.get(PITCH, "its file")
        raise OptionError(
            f"Its results were made with your pitch track, which is gone from {where}, so they were left alone. Give "
            "it with --pitch; or leave out --resume to have F0 tracked."
        )
