"""A pitch track that the user has corrected and given with --pitch stays in use when a batch is resumed."""

import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..annotations.tier_finder import folded
from ..errors import OptionError
from ..formats.corpus import absolute
from ..formats.pitch import is_corrected_pitch
from .job import PITCH, Job
from .records import Record, Section


def has_user_pitch(inputs: Mapping[str, object]) -> bool:
    """Whether the input files of a run, by role, include a pitch track."""
    return any(role.startswith(PITCH) for role in inputs)


def is_withdrawn(section: Section) -> bool:
    """Whether its F0 was the folder's x.Pitch, which the user has deleted to return to ours."""
    path = Path(section.options.get(PITCH, ""))
    return is_corrected_pitch(path) and not path.exists()


def _with_user_pitch(job: Job, record: Record) -> list[Section]:
    """The sections that were made with the user's pitch, for the speakers that the job is about."""
    speaker = folded(job.options.speaker or "")
    return [
        section
        for section in record.sections
        if has_user_pitch(section.inputs)
        and not is_withdrawn(section)
        and (folded(section.whose.speaker) == speaker or (section.is_of_dialogue and not speaker))
    ]


def with_earlier_pitch(jobs: Sequence[Job]) -> Iterator[Job]:
    """For --resume: each job that has no pitch track now, with the --pitch that its results were made with."""
    for job in jobs:
        earlier = None if job.pitch_paths() else _earlier_pitch(job)
        yield replace(job, options=job.options.with_changes(pitch=earlier)) if earlier else job


def _earlier_pitch(job: Job) -> Path | None:
    """The last --pitch that was used. If that is gone, it may have moved with the sound."""
    record = Record.load(job.record_path)
    given = [section.options[PITCH] for section in _with_user_pitch(job, record) if PITCH in section.options]
    if not given:
        return None
    path = Path(given[-1])
    if not path.exists() and "sound" in record.paths:
        with contextlib.suppress(ValueError):  # on Windows, if they were on two drives
            moved = absolute(job.item.source.sound.parent / os.path.relpath(path, Path(record.paths["sound"]).parent))
            return moved if moved.exists() else path
    return path


def require_earlier_pitch(job: Job, record: Record) -> None:
    """For --resume: raise OptionError if the results were made with a pitch track that is no longer there."""
    if _with_user_pitch(job, record):
        require_pitch(job)


def require_pitch(job: Job) -> None:
    """Raise OptionError unless the job's --pitch has a file for its recording."""
    if not any(path.exists() for path in job.pitch_paths().values()):
        given = job.options.pitch
        if given is None:
            cause = "none was given now"
        else:
            cause = f"{given} has none for {job.item.name}" if given.is_dir() else f"{given} is gone"
        raise OptionError(
            f"Its results were made with your pitch track, but {cause}. Put it back, or give it with --pitch under the "
            "recording's name; or leave out --resume to have F0 tracked."
        )
