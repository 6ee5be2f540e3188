"""Following what the user has done in a file manager: renamed or moved recordings, and renamed result TextGrids."""

import contextlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..corrections.recorded_grid import RecordedGrid
from ..errors import ProsodyError
from ..formats.corpus import RECORDS_FOLDER, comparable
from ..formats.reviews import follow_renaming
from ..formats.textgrid.files import read_textgrid
from .conditions import store_conditions, stored_conditions
from .following import with_corrected_pitch
from .job import REPORT_KEY, Job
from .records import TEXTGRID_KEY, Record, checksum, record_path, recorded_names

_LISTED = 5


def follow_renamed_recordings(jobs: Sequence[Job], refusals: dict[str, str]) -> Iterator[str]:
    """Give the results of each recording that was renamed or moved its new name, and yield a notice of that.

    It is known by its sound: one that has no results yet, and is the same as one that has results and is gone.
    One that cannot be analysed until its TextGrid is renamed too gets its error in `refusals`, by its name.
    """
    folder, known = jobs[0].folder, set(recorded_names(jobs[0].folder))
    new_jobs = [job for job in jobs if job.item.name not in known]
    gone: dict[str, list[str]] = {}
    for name in sorted(known - {job.item.name for job in jobs}) if new_jobs else ():
        record = Record.load(record_path(folder, name))
        if record.sections and "sound" in record.paths and not _exists_as_spelled(Path(record.paths["sound"])):
            gone.setdefault(record.sections[-1].inputs["sound"], []).append(name)
    for job in new_jobs if gone else ():
        names = gone.get(checksum(job.item.source.sound), [])
        if len(names) != 1:
            continue
        left_behind = Record.load(record_path(folder, names[0])).paths.get("textgrid")
        if job.output.in_place and left_behind and _exists_as_spelled(Path(left_behind)):
            refusals[job.item.name] = (
                f"It was {names[0]} before, and its results are still in {left_behind}. Rename that file to "
                f"{job.path_of(TEXTGRID_KEY)}, and run this again."
            )
        elif _rename_results(names[0], job):
            yield f"The recording {job.item.name} was {names.pop()} before, so its results were renamed too."


def _exists_as_spelled(path: Path) -> bool:
    """Windows and macOS would also find a file whose name has since changed its case."""
    return path.exists() and path.name in (other.name for other in path.parent.iterdir())


def _rename_results(old_name: str, job: Job) -> bool:
    """Rename the files and the record of `old_name` for this job. False if other files have those names."""
    old_job = replace(job, item=replace(job.item, name=old_name))
    record = Record.load(old_job.record_path)
    if ("textgrid" in record.paths) != job.output.in_place:
        return False
    # Beside the recordings, the files are the user's to rename.
    keys = [key for key in record.outputs if key.startswith(REPORT_KEY) or not job.output.in_place]
    moves = [(old_job.path_of(key), job.path_of(key)) for key in keys if old_job.path_of(key).exists()]
    moves += [
        (path, job.folder / (job.item.name + infix + path.suffix))
        for infix, path in with_corrected_pitch(old_job).corrected_pitch.items()
    ]
    if any(new.exists() and not new.samefile(old) for old, new in moves):
        return False
    for old, new in [*moves, (old_job.record_path, job.record_path)]:
        new.parent.mkdir(parents=True, exist_ok=True)
        old.rename(new)
    follow_renaming(job.folder, old_name, job.item.name)
    if job.item.conditions is None and (conditions := stored_conditions(job.folder).get(old_name)):
        store_conditions(job.folder, {job.item.name: conditions})
    # Reading the TextGrid again puts the new name into the files that are made from it.
    replace(record, sections=[replace(section, read_from="") for section in record.sections]).save(job.record_path)
    return True


def case_clashes(jobs: Sequence[Job]) -> dict[str, str]:
    """The recordings whose results would have the same file names as those of another, on Windows and macOS.

    Within one run the names are made distinct, so that other recording is an earlier run's. Gives the error for each.
    """
    folder, clashes = jobs[0].folder, {}
    known = set(recorded_names(folder))
    by_spelling = {comparable(name): name for name in known - {job.item.name for job in jobs}}
    for job in jobs:
        other = by_spelling.get(comparable(job.item.name))
        if other is None or job.item.name in known:
            continue
        sections = Record.load(record_path(folder, other)).sections
        if sections and sections[-1].inputs["sound"] != checksum(job.item.source.sound):
            clashes[job.item.name] = (
                f"{folder} has the results of another recording, {other}, whose name Windows and macOS cannot tell "
                f"from {job.item.name}. Rename one of the two, or choose another -o folder."
            )
    return clashes


def stray_corrections(jobs: Sequence[Job], tabulated: Collection[str]) -> Iterator[str]:
    """A notice of the corrected TextGrids in the results folder that are not those of the `tabulated` recordings."""
    folder = jobs[0].folder
    if jobs[0].output.in_place:
        return
    read = {folder / (name + TEXTGRID_KEY) for name in (*tabulated, *(job.item.name for job in jobs))} | {
        job.item.source.textgrid for job in jobs
    }
    strays = []
    for path in _textgrids_in(folder):
        if path not in read and (count := _correction_count(path)):
            strays.append(f"{path.relative_to(folder).as_posix()} ({count})")
    if strays:
        more = f" and {len(strays) - _LISTED} more" if len(strays) > _LISTED else ""
        yield (
            f"These TextGrids in the folder have corrections that are not in the tables: {', '.join(strays[:_LISTED])}"
            f"{more}. None of the recordings in the tables has such a name."
        )


def _textgrids_in(folder: Path) -> Iterator[Path]:
    """The TextGrids below a results folder, without those of other results folders inside it."""
    with contextlib.suppress(OSError):
        for path in sorted(folder.iterdir()):
            if path.name.startswith("."):
                continue
            if path.is_dir() and not path.is_symlink() and not (path / RECORDS_FOLDER).exists():
                yield from _textgrids_in(path)
            elif path.suffix.lower() == TEXTGRID_KEY.lower():
                yield path


def _correction_count(path: Path) -> int:
    """How many labels of a TextGrid's result tiers were corrected; 0 if it has no record or cannot be read."""
    with contextlib.suppress(ProsodyError, OSError):
        # Without its zeros, UTF-16 shows the heading too. Most TextGrids need not be parsed.
        if b"praat-prosody record" in path.read_bytes().replace(b"\0", b""):
            return sum(
                tier.edit_count for tier in RecordedGrid.of(read_textgrid(path), str(path)).tiers if tier.origins
            )
    return 0
