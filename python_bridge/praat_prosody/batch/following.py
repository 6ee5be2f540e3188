"""Labelling a result TextGrid again around the user's corrections, when its F0 or its speaker's values have changed.

F0 changes when the user saves or deletes x.Pitch in the results folder. A speaker's Fb and the like, and the kinds of
tune, change when a trial is mended, rejected or added. Either way the labels that the user has not changed follow, and
the others stay.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..analyses.registry import ANALYSES
from ..corrections.recorded_grid import RecordedGrid
from ..corrections.results_folder import checksums_of
from ..formats.atomic import write_atomically
from ..formats.pitch import CORRECTED_PITCH_SUFFIX
from ..formats.source import Source
from ..formats.textgrid.files import textgrid_bytes
from ..option_fields import make_options
from ..options import Options
from ..pipeline import RunPurpose, analyse_speakers
from ..speech.loading import Labelling, read_labelling
from .concurrent import Watch, until_unchanged
from .job import PITCH, Job, pitch_role
from .records import TEXTGRID_KEY, Record, Section, checksum
from .sections import common_settings, stored_options
from .user_pitch import is_withdrawn


def follow_changes(job: Job, *, with_speaker_values: bool = False) -> None:
    """Bring the result TextGrid in line with the job's `corrected_pitch`, and if asked with its speaker's values.

    The rows and the other files are then out of date, and `reread` makes them anew.
    """
    path = job.path_of(TEXTGRID_KEY)

    def attempt(watch: Watch) -> None:
        record = Record.load(job.record_path)
        pitches = {pitch_role(infix): checksum(file) for infix, file in job.corrected_pitch.items()}
        is_corrected = with_speaker_values and checksum(path) != record.outputs.get(TEXTGRID_KEY)
        changed = {
            index: new
            for index, section in enumerate(record.sections)
            if (new := _changed(job, section, pitches, is_corrected or _has_edits(section, with_speaker_values)))
        }
        if not (changed and record.paths and path.exists()):
            return
        if any(section.inputs["sound"] != checksum(job.item.source.sound) for section in changed.values()):
            return
        source = Source(job.item.source.sound, path, relative=job.item.source.relative)
        labelling = read_labelling(source, _options_of(next(iter(changed.values()))))
        before = _checksums(labelling)
        for section in changed.values():
            labelling = _followed(source, labelling, section)
        assert labelling.grid is not None
        content = textgrid_bytes(labelling.grid, path)
        # A tier is still as a run made it if it was so before, or is new.
        unedited = [
            new
            for index, new in enumerate(_checksums(labelling))
            if before[index:] == [] or before[index] in record.tiers
        ]
        sections = [changed.get(index, section) for index, section in enumerate(record.sections)]
        sections = [replace(section, inputs=section.inputs | pitches) for section in sections]
        with watch.unchanged():
            # Wherever this is cut short, the record knows the tiers of the file that is there.
            replace(record, tiers=[*record.tiers, *unedited]).save(job.record_path)
            write_atomically(path, content)
            outputs = record.outputs | {TEXTGRID_KEY: checksum(content)}
            replace(record, tiers=unedited, outputs=outputs, sections=sections).save(job.record_path)

    if job.corrected_pitch or with_speaker_values or any(map(is_withdrawn, Record.load(job.record_path).sections)):
        until_unchanged(attempt, job.record_path, path)


def _has_edits(section: Section, is_asked: bool) -> bool:
    return is_asked and any(kept["edits"] for kept in section.summary.get("kept", {}).values())


def _changed(job: Job, section: Section, pitches: Mapping[str, str], is_corrected: bool) -> Section | None:
    """The section as it is to become, if its F0 has changed, or if it `is_corrected` and its speaker's values have."""
    role, new = pitch_role(section.infix), section
    if is_corrected and (values := _new_speaker_values(job, section)) is not None:
        new = replace(new, settings=job.settings(), options=values, read_from="")
    if role in pitches:
        # The TextGrid's record has the file's path, for Praat's commands. So it must follow a folder that has moved.
        path = str(job.corrected_pitch[section.infix])
        if new is not section or (pitches[role], path) != (section.inputs.get(role), section.options.get(PITCH)):
            new = replace(new, options=new.options | {PITCH: path}, read_from="")
    elif is_withdrawn(section) and not job.options.pitch:
        options = {name: value for name, value in new.options.items() if name != PITCH}
        inputs = {other: digest for other, digest in new.inputs.items() if other != role}
        new = replace(new, options=options, inputs=inputs, read_from="")
    return None if new is section else new


def _new_speaker_values(job: Job, section: Section) -> dict[str, Any] | None:
    """The section's options with what the job has learned of the speaker, if the two runs differ only in that."""
    changes = job.changes.get(section.whose.name, {}) if section.is_of_dialogue else {}
    wanted = stored_options(job.options_but_pitch.with_changes(**changes))
    learnings = (analysis.corpus.learning for analysis in ANALYSES.values() if job.corpus_models)
    learned = job.learned_options | {learning.model_option for learning in learnings if learning}
    is_same_run = (
        section.settings not in ("", job.settings())
        and section.common_settings == common_settings(job)
        and list(section.summary["methods"]) == job.options.analyses
        and section.exports == job.exports
        and all(section.options.get(name) == wanted.get(name) for name in ("start_time", "end_time", "existing_tiers"))
        and (section.is_of_dialogue or section.options.get("speaker") == wanted.get("speaker"))
    )
    is_same_values = all(section.options.get(name) == wanted.get(name) for name in learned)
    if not is_same_run or (is_same_values and not job.corpus_models):
        return None
    kept = {name: value for name, value in section.options.items() if name not in learned}
    return kept | {name: wanted[name] for name in learned if name in wanted}


def _options_of(section: Section) -> Options:
    """The options of the section's run. Its transcript is not aligned again, since the TextGrid has the words."""
    return make_options(Options, section.options | {"also": None, "language": None, "transcript": None, "text": None})


def _followed(source: Source, labelling: Labelling, section: Section) -> Labelling:
    """The TextGrid after each of the section's analyses has followed. They go one by one, so each sees the last's."""
    options = _options_of(section)
    names = [name for name in section.summary["methods"] if ANALYSES[name].tiers]
    if options.seed_from_auto_tones:
        names.sort(key=lambda name: name == "fujisaki")
    for name in names:
        purpose = RunPurpose("follow", needs_tables=False)
        labelling = labelling._replace(
            grid=analyse_speakers(source, options.with_changes(only=name), purpose, labelling).grid
        )
    return labelling


def _checksums(labelling: Labelling) -> list[str]:
    assert labelling.grid is not None
    return checksums_of(RecordedGrid.of(labelling.grid, labelling.name))


def with_corrected_pitch(job: Job) -> Job:
    """The job with the files x.Pitch, or x.Anna.Pitch in a dialogue, that the results folder has of its recording."""

    def file_of(infix: str) -> Path:
        return job.folder / (job.item.name + infix + CORRECTED_PITCH_SUFFIX)

    voices = {section.infix: section.whose for section in Record.load(job.record_path).sections}
    files = {infix: file_of(infix) for infix in voices or [""] if file_of(infix).is_file()}
    job = replace(job, corrected_pitch=files, voice_names={infix: voice.name for infix, voice in voices.items()})
    if job.options.all_speakers:
        return job
    asked = (job.options.speaker or "").casefold()
    for infix, path in files.items():
        if infix not in voices or (voices[infix].speaker.casefold() == asked and (asked or not infix)):
            return replace(job, options=job.options.with_changes(pitch=path))
    return job
