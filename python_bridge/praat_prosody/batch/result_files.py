"""The files that a batch makes of a recording, and writing them so that none of the user's work is lost.

A file is *ours* while its checksum is one that a run recorded. Once the user edits it, it is theirs. The rules:

1. An input is replaced only with --in-place.
2. A file that users correct by hand is replaced only while it is ours, or with --overwrite. For the TextGrid that
   goes by tier: a corrected tier that the new file has too is no obstacle.
3. Nothing is replaced until every file is made, has passed those two rules, and is not read-only.
4. Wherever a run is cut short, the next one can tell which files are ours, and which of them are up to date.
5. A TextGrid or record that has changed since the run read it is not replaced; see `concurrent`.
"""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..corrections.decision import may_replace_file
from ..errors import OutputError
from ..formats.atomic import FileChangedError, PendingFile, refuse_read_only
from ..pipeline import AnalysedRecording
from ..speech.contour import f0_ascii_text
from .concurrent import Watch
from .job import REPORT_KEY, Job
from .options import OutputOptions, input_remedy
from .records import TEXTGRID_KEY, Record, Section, checksum

_CORRECTED_BY_HAND = (".textgrid", ".pac", ".pitchtier", ".f0_ascii", ".eaf")
_REMEDY = "Choose another -o folder, or add --overwrite."
_MISSING = ""  # the checksum of a file that is not there


def result_files(analysis: AnalysedRecording, output: OutputOptions, infix: str) -> Iterator[tuple[str, bytes]]:
    """The key (see `Job`) and the content of each file that `output` asks for of one voice, besides the TextGrid."""
    recording = analysis.recording
    sound, texts = recording.sound, analysis.files
    if output.f0_ascii:
        # Its rows are counted from the signal's start, which must be the first frame's time.
        selected = recording.selected
        speech = replace(selected, signal=replace(selected.signal, start=float(selected.times[0])))
        texts[".f0_ascii"] = f0_ascii_text(speech, sound.start, sound.end)
    for name in analysis.contour_names if output.pitch_tiers else ():
        texts[f".{name}.PitchTier"] = analysis.contour(name).pitch_tier_text(sound.start, sound.end)
    for key, text in texts.items():
        yield infix + key, text.encode(errors="replace")
    if output.plot:
        from ..review.figure import figure_bytes

        yield f"{infix}.{output.plot_format}", figure_bytes(analysis, output.plot_format)
    if output.report:
        from ..review.media import report_files

        for suffix, content in report_files(analysis):
            yield REPORT_KEY + infix + suffix, content


class NewFiles(contextlib.ExitStack):
    """A recording's new files, each waiting on the disk beside its place. Use it in a `with` block."""

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._pending: dict[str, PendingFile] = {}
        self.checksums: dict[str, str] = {}  # by key

    def add(self, key: str, content: bytes) -> None:
        """Put the file with this key on the disk, under a hidden name."""
        self._pending[key] = self.enter_context(PendingFile(self._job.path_of(key), content))
        self.checksums[key] = checksum(content)

    def commit(self, key: str) -> None:
        """Give the file its name, unless the one there has the same content."""
        if checksum(self._job.path_of(key)) != self.checksums[key]:
            self._pending[key].commit()


def was_finished(job: Job, last_run: Record, sections: Sequence[Section]) -> bool:
    """Whether the files of these sections were written. A result that was corrected since still counts."""
    keys = {TEXTGRID_KEY, *(key for section in sections for key in section.summary["files"])}
    return all(key in last_run.outputs and _was_written(job, key, last_run) for key in keys)


def _was_written(job: Job, key: str, run: Record) -> bool:
    """False if the file is missing, or is still the one that the run set out to replace."""
    on_disk = checksum(job.path_of(key))
    return on_disk == run.outputs[key] or on_disk not in (_MISSING, run.earlier.get(key))


def write_results(
    job: Job,
    files: NewFiles,
    record: Record,
    last_run: Record,
    not_made: Sequence[str],
    loss: str,
    watch: Watch,
) -> Record:
    """Put `files` in their places, and write and give their record.

    `not_made` are the keys of earlier files that this run has not made again, and that must go. `loss` says what of the
    user's the TextGrid that is there has and the new one lacks; it is empty if nothing. `watch` is on that TextGrid and
    on the record.
    """
    new = files.checksums
    on_disk = {key: checksum(job.path_of(key)) for key in {*new, *last_run.outputs}}
    with watch.unchanged():
        for key in new:
            is_ours = on_disk[key] in (last_run.outputs.get(key), last_run.earlier.get(key))
            is_edited = bool(loss) if key == TEXTGRID_KEY else not is_ours
            _refuse_to_lose(job, key, is_edited and on_disk[key] != new[key], loss if key == TEXTGRID_KEY else "")
            if on_disk[key] != new[key]:
                refuse_read_only(job.path_of(key))

        # What earlier runs wrote and this one leaves alone is still ours, for a later run to replace.
        left_over = {key: old for key, old in last_run.outputs.items() if key not in new}
        still_ours = {key: old for key, old in last_run.earlier.items() if key not in new}
        for key in not_made:
            # An earlier fit must not pass for this run's.
            if (
                key in left_over
                and on_disk[key] == left_over[key]
                and job.path_of(key) not in job.input_paths().values()
            ):
                job.path_of(key).unlink()
                del left_over[key]

        # Rule 4: the record comes first, and names both the old and the new content of each file and tier.
        record = replace(record, outputs=left_over | new, earlier=still_ours)
        about_to_go = {key: on_disk[key] for key in new}
        replace(record, earlier=still_ours | about_to_go, tiers=[*last_run.tiers, *record.tiers]).save(job.record_path)
        # The TextGrid comes last, so a run cut short never changes an input without finishing.
        others = {key: new[key] for key in new if key != TEXTGRID_KEY}
        try:
            for key in others:
                files.commit(key)
            watch.check(job.path_of(TEXTGRID_KEY))  # Praat does not wait for our lock
            files.commit(TEXTGRID_KEY)
        except FileChangedError:
            # The other files may be this run's by now. Reading the TextGrid again will bring them in line with it.
            unread = [replace(section, read_from="") for section in last_run.sections]
            earlier = last_run.earlier | {key: on_disk[key] for key in others}
            replace(last_run, outputs=last_run.outputs | others, earlier=earlier, sections=unread).save(job.record_path)
            raise
        record.save(job.record_path)
    return record


def rewrite_results(job: Job, files: NewFiles, record: Record, given_up: Sequence[str], watch: Watch) -> Record:
    """Bring files that were derived from a TextGrid up to date with it. One that the user has edited stays.

    The files with the keys `given_up` are removed, unless they were edited. `watch` is on the record.
    """
    on_disk = {key: checksum(job.path_of(key)) for key in files.checksums}
    ours = [key for key in on_disk if on_disk[key] in (record.outputs.get(key, _MISSING), record.earlier.get(key))]
    outputs = {key: old for key, old in record.outputs.items() if key not in given_up}
    finished = replace(record, outputs=outputs | {key: files.checksums[key] for key in ours})
    unread = [replace(section, read_from="") for section in record.sections]
    about_to_go = {key: on_disk[key] for key in ours}
    with watch.unchanged():
        replace(finished, earlier=record.earlier | about_to_go, sections=unread).save(job.record_path)
        for key in ours:
            files.commit(key)
        for key in given_up:
            if checksum(job.path_of(key)) == record.outputs.get(key):
                job.path_of(key).unlink()
        finished = replace(finished, earlier={key: old for key, old in record.earlier.items() if key not in ours})
        finished.save(job.record_path)
    return finished


def _refuse_to_lose(job: Job, key: str, is_edited: bool, loss: str) -> None:
    """Raise OutputError if writing this file would break rule 1 or 2."""
    path, output = job.path_of(key), job.output
    if not path.exists():
        return
    is_input = any(path.samefile(source) for source in job.input_paths().values())
    holds_corrections = is_edited and key.lower().endswith(_CORRECTED_BY_HAND)
    if may_replace_file(
        is_input=is_input, holds_corrections=holds_corrections, in_place=output.in_place, overwrite=output.overwrite
    ):
        return
    if is_input:
        raise OutputError(f"{path} is an input, and would be replaced. {input_remedy(output)}")
    raise OutputError(f"{path} exists and was edited or made elsewhere, so it was left alone. {loss or _REMEDY}")
