"""For --resume: whether a recording's results are up to date, and what a run is to do if they are not."""

from ..pipeline import RunPurpose
from ..speech.loading import read_labelling
from .job import INPUT_TIERS, Job, input_tiers_checksum
from .records import VERSION_1_CONSTANTS, Record, Section
from .result_files import was_finished


def sections_of_run(job: Job, record: Record) -> list[Section]:
    """The sections that were made with the job's options."""
    settings = job.settings()
    return [section for section in record.sections if section.settings == settings]


def is_done(job: Job, record: Record, inputs: dict[str, str]) -> bool:
    """Whether a run with these options has written its results, from the input files whose checksums are `inputs`."""
    sections = sections_of_run(job, record)
    is_same_place = ("textgrid" in record.paths) == job.output.in_place
    if not (sections and is_same_place and was_finished(job, record, sections)):
        return False
    return all(_has_same_inputs(job, section, inputs) for section in sections)


def would_follow_corrections(job: Job, record: Record) -> bool:
    """Whether the job's analyses rest on tiers that were corrected since, and have no corrections of their own."""
    kept = [tiers for section in sections_of_run(job, record) for tiers in section.summary.get("kept", {}).values()]
    is_outdated = any(tiers.get("outdated") for tiers in kept)
    return is_outdated and job.options.existing_tiers == "add" and not any(tiers["edits"] for tiers in kept)


def purpose_of(job: Job, record: Record) -> RunPurpose:
    """The task of the run. With --resume --in-place, the tiers of earlier runs are renewed, and not added once more."""
    if not (job.output.resume and job.output.in_place and record.sections):
        return RunPurpose(changes=job.voice_changes)
    # The first release's tiers will stay, and their constants are only in its record.
    known = {
        option: section.options[option]
        for section in record.sections
        if not record.paths and section.options.get("speaker") == job.options.speaker
        for option in VERSION_1_CONSTANTS
        if option in section.options and job.options.existing_tiers != "replace"
    }
    return RunPurpose(
        "renew", prefers_record=job.options.existing_tiers != "keep", changes=job.voice_changes or {"": known}
    )


def _has_same_inputs(job: Job, section: Section, inputs: dict[str, str]) -> bool:
    """Whether the input files, whose checksums are `inputs`, are those that a section was made from."""
    if not job.output.in_place:
        return inputs == section.inputs
    # The last run changed the TextGrid itself, and so do corrections.
    files, last_files = (
        {k: v for k, v in checksums.items() if k not in ("textgrid", INPUT_TIERS)}
        for checksums in (inputs, section.inputs)
    )
    grid, used = read_labelling(job.item.source, job.options).grid, section.summary["tiers_used"].values()
    return files == last_files and section.inputs.get(INPUT_TIERS) == input_tiers_checksum(grid, job.options, used)
