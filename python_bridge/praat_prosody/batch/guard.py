"""Writing a recording's results so that none of the user's work is lost.

A file is *ours* while its checksum is one that a run recorded. Once the user edits it, it is theirs. The rules:

1. An input is replaced only with --in-place.
2. A file that users correct by hand is replaced only while it is ours, or with --overwrite.
3. Nothing is written until every file has passed those two rules.
4. Wherever a run is cut short, the next one can tell which files are ours, and which of them are up to date.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..errors import OutputError
from ..formats.atomic import write_atomically
from .job import TEXTGRID_KEY, Job
from .records import Record, checksum

_CORRECTED_BY_HAND = (".textgrid", ".pac", ".pitchtier", ".f0_ascii")
_MISSING = ""  # the checksum of a file that is not there


def is_up_to_date(job: Job, last_run: Record) -> bool:
    """Whether the last run had these settings and inputs, and finished. A result corrected since still counts."""
    if last_run.settings != job.settings():
        return False
    inputs, last_inputs = job.input_checksums(), dict(last_run.inputs)
    if job.output.in_place:
        # The last run changed the TextGrid itself.
        inputs.pop("textgrid", None)
        last_inputs.pop("textgrid", None)
    return inputs == last_inputs and all(_was_written(job, key, last_run) for key in last_run.outputs)


def _was_written(job: Job, key: str, run: Record) -> bool:
    """It was not if it is missing, or is still the file that the run set out to replace."""
    on_disk = checksum(job.path_of(key))
    return on_disk == run.outputs[key] or on_disk not in (_MISSING, run.earlier.get(key))


def write_results(
    job: Job, files: Mapping[str, bytes], record: Record, last_run: Record, not_made: Sequence[str]
) -> None:
    """Write `files`, by key, and their record. `not_made` are files that this run's analyses make when they can."""
    on_disk = {key: checksum(job.path_of(key)) for key in {*files, *last_run.outputs}}
    new = {key: checksum(content) for key, content in files.items()}
    for key in files:
        is_ours = on_disk[key] in (new[key], last_run.outputs.get(key), last_run.earlier.get(key))
        _refuse_to_lose(job, key, is_ours)

    # What earlier runs wrote and this one leaves alone is still ours, for a later run to replace.
    left_over = {key: old for key, old in last_run.outputs.items() if key not in files and on_disk[key] == old}
    still_ours = {key: old for key, old in last_run.earlier.items() if key not in files} | left_over
    for key in not_made:
        # An earlier fit must not pass for this run's.
        if key in left_over and job.path_of(key) not in job.input_paths().values():
            job.path_of(key).unlink()

    # Rule 4: the record comes first, and names both the old and the new content of each file.
    about_to_go = {key: on_disk[key] for key in files}
    replace(record, outputs=new, earlier=still_ours | about_to_go).save(job.record_path)
    # The TextGrid comes last, so a run cut short never changes an input without finishing.
    for key in [*(key for key in files if key != TEXTGRID_KEY), TEXTGRID_KEY]:
        write_atomically(job.path_of(key), files[key])
    replace(record, outputs=new, earlier=still_ours).save(job.record_path)


def _refuse_to_lose(job: Job, key: str, is_ours: bool) -> None:
    """Rules 1 and 2."""
    path = job.path_of(key)
    if not path.exists():
        return
    is_input = any(path.samefile(source) for source in job.input_paths().values())
    if is_input and not job.output.in_place:
        raise OutputError(f"{path} is an input, and would be replaced. Choose another -o folder, or add --in-place.")
    if not is_input and key.lower().endswith(_CORRECTED_BY_HAND) and not is_ours and not job.output.overwrite:
        raise OutputError(
            f"{path} exists and was edited or made elsewhere, so it was left alone. "
            "Choose another -o folder, or add --overwrite."
        )
