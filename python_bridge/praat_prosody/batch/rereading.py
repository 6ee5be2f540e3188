"""Bringing earlier results up to date with their TextGrids, which may have been corrected.

The tables and the report of a results folder cover all its recordings, also those of earlier runs.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from ..analyses.registry import ANALYSES
from ..corrections.recorded_grid import RecordedGrid
from ..errors import AudioError, first_few
from ..formats.elan import ELAN_SUFFIX
from ..formats.source import Source
from ..formats.tiers import Grid
from ..option_fields import fields_of
from ..options import Options
from ..pipeline import RunPurpose, analyse_speakers
from ..speech.loading import Labelling, read_labelling
from .concurrent import Watch, until_unchanged
from .corpus import Item
from .elan_copy import ELAN_ROLE, elan_copy
from .following import follow_changes, with_corrected_pitch
from .job import PITCH, Job
from .options import CorpusOptions, OutputOptions
from .records import TEXTGRID_KEY, Record, Section, checksum, record_path, recorded_names
from .result_files import NewFiles, result_files, rewrite_results
from .sections import common_settings, keys_given_up, summary_of, tables_of, whose_tiers, with_renamed_voices
from .user_pitch import is_withdrawn, require_pitch
from .workers import Failure, run_each

_LISTED = 5


def reread(job: Job) -> Record:
    """Make a recording's rows and derived files anew from its result TextGrid, if that has changed; give its record.

    The TextGrid itself is never written.
    """

    def attempt(watch: Watch) -> Record:
        record, path = Record.load(job.record_path), job.path_of(TEXTGRID_KEY)
        now = checksum(path)
        if not record.is_stale(path):
            return record
        source = Source(job.item.source.sound, path, relative=job.item.source.relative)
        labelling = read_labelling(source, reading_options(record.sections[-1]))
        renamed = RecordedGrid.of(labelling.grid or Grid(0.0, 0.0), labelling.name).renamed_voices
        with NewFiles(job) as files:
            sections = with_renamed_voices(record.sections, renamed)
            given_up = keys_given_up(record.sections, sections)
            for index, section in enumerate(sections):
                if section.read_from != now:
                    sections[index] = replace(_reread(job, section, source, labelling, files), read_from=now)
            if labelling.grid and ELAN_SUFFIX in sections[-1].summary["files"]:
                original = Path(record.paths[ELAN_ROLE]) if ELAN_ROLE in record.paths else None
                if original is None or original.exists():
                    options = reading_options(sections[-1])
                    files.add(ELAN_SUFFIX, elan_copy(labelling.grid, source.sound, original, options))
            return rewrite_results(job, files, replace(record, sections=sections), given_up, watch)

    return until_unchanged(attempt, job.record_path)


def _reread(job: Job, section: Section, source: Source, labelling: Labelling, files: NewFiles) -> Section:
    """A section made anew from the result TextGrid. Its derived files are added to `files`."""
    if checksum(job.item.source.sound) != section.inputs.get("sound"):
        raise AudioError(f"{job.item.source.sound} has changed since its results were made. Analyse it again.")
    options = reading_options(section)
    if section.infix in job.corrected_pitch:  # the folder may have moved
        options = options.with_changes(pitch=job.corrected_pitch[section.infix])
    if PITCH in section.options:
        require_pitch(replace(job, options=options, corrected_pitch={}))
    purpose = RunPurpose("reread", prefers_record=section.options.get("existing_tiers") != "keep")
    analysed = analyse_speakers(source, options, purpose, labelling)
    analysis = next((voice for voice in analysed.voices if voice.name == section.whose.name), analysed.voices[0])
    old = section.summary
    for key, content in result_files(analysis, OutputOptions(**section.exports), section.infix):
        if key in old["files"]:
            files.add(key, content)
    summary = summary_of(analysis, job, old["files"])
    # What the run itself had to say still stands. The rest is said anew each time.
    of_the_run = old.get("notices_of_the_run", [line for line in old["notices"] if line not in old["doubts"]])
    notices = [*(of_the_run if old["notices"] else []), *summary["notices"]]
    if section.infix:
        notices.append(whose_tiers(analysis, analysed.before, [key for key in old["files"] if section.infix in key]))
    summary["notices"] = list(dict.fromkeys(notices))
    summary |= {"methods": old["methods"], "tiers_used": old["tiers_used"], "notices_of_the_run": of_the_run}
    titles = {title for name in old["methods"] for title in ANALYSES[name].tables}
    # A table whose tier is gone stays with no rows, so that its CSV file is written anew.
    emptied: dict[str, Any] = {
        title: [columns, []] for title, (columns, _) in section.tables.items() if title in titles
    }
    return replace(section, summary=old | summary, tables=emptied | tables_of(analysis))


def reading_options(section: Section) -> Options:
    """The run's own options, less the files that only finding labels needs: those may be gone."""
    declared, values = fields_of(Options), {}
    for name, value in section.options.items():
        is_file = declared[name].kind is Path or (declared[name].presets and declared[name].names_file(value))
        if name == "pitch" or not (is_file or name.endswith("_method")):
            values[name] = Path(value) if is_file else value
    return Options(**values | {"only": ",".join(section.summary["methods"]), "also": None, "existing_tiers": "keep"})


class Earlier(NamedTuple):
    """The recordings of earlier runs that the tables can include, and why others could not be read."""

    names: list[str]
    failures: dict[str, str]
    notices: list[str]


def in_folder_order(names: Sequence[str]) -> list[str]:
    """Recordings in the order in which a run over the whole corpus finds them."""
    return sorted(names, key=lambda name: PurePosixPath(name + ".wav").parts)


def _textgrid(folder: Path, name: str, record: Record) -> Path:
    return Path(record.paths.get("textgrid") or folder / (name + TEXTGRID_KEY))


def is_still_there(folder: Path, name: str, record: Record) -> bool:
    """Whether both the result and, as far as the record tells, its sound still exist."""
    has_sound = "sound" not in record.paths or Path(record.paths["sound"]).exists()
    return bool(record.sections) and has_sound and _textgrid(folder, name, record).exists()


def earlier_results(
    jobs: Sequence[Job], done: Collection[str], corpus: CorpusOptions, *, is_after_run: bool = True
) -> Earlier:
    """The folder's recordings other than those just `done`, with any corrections read into their records.

    Unless this `is_after_run`, the jobs only tell the folder.
    """
    folder, names, unsure, unlike, stale = jobs[0].folder, [], [], [], []
    failed = {job.item.name: job for job in jobs if job.item.name not in done}
    for name in in_folder_order(list(set(recorded_names(folder)) - set(done))):
        record = Record.load(record_path(folder, name))
        if name in failed:  # its sound may have moved since, or not be in the record
            record = _with_sound_of(failed[name], record)
        textgrid = _textgrid(folder, name, record)
        if not is_still_there(folder, name, record) or (record.is_stale(textgrid) and not record.paths):
            unsure.append(name)
            continue
        names.append(name)
        if any(section.common_settings != common_settings(jobs[0]) for section in record.sections):
            unlike.append(name)
        if record.paths:
            job = job_of(folder, name, record)
            has_new_pitch = job.corrected_pitch or any(map(is_withdrawn, record.sections))
            stale += [job] if record.is_stale(textgrid) or has_new_pitch else []
    results = run_each(_reread_job, stale, jobs=corpus.jobs, scheduler=corpus.scheduler)
    failures = {stale[index].item.name: result.message for index, result in results if isinstance(result, Failure)}
    notices = []
    if names and is_after_run:
        notices.append(
            f"The tables and the report also hold {len(names)} recording(s) from earlier runs into this folder."
        )
    for some, remedy in (
        ([name for name in unlike if name not in failed], "analyse the whole corpus with --resume"),
        ([name for name in unlike if name in failed], "see why they failed in this run"),
    ):
        if some and is_after_run:
            notices.append(
                f"{first_few(some, _LISTED)} may have been analysed with other options or models. To make them "
                f"comparable, {remedy}."
            )
    if unsure:
        notices.append(
            f"{first_few(unsure, _LISTED)} had results here, but are left out of the tables and the report: the "
            "sound or the TextGrid is gone, or cannot be checked. To include them, analyse the whole corpus with "
            "--resume."
        )
    return Earlier([name for name in names if name not in failures], dict(sorted(failures.items())), notices)


def _with_sound_of(job: Job, record: Record) -> Record:
    """The record with the path of the job's sound. That is saved if it had none, and the sound is the same."""
    sound = job.item.source.sound
    found = replace(record, paths=record.paths | {"sound": str(sound)})
    if record.sections and not record.paths and record.sections[-1].inputs.get("sound") == checksum(sound):
        found.save(job.record_path)
    return found


def job_of(folder: Path, name: str, record: Record) -> Job:
    """A job for reading the results that a folder has of a recording. Its options are no run's."""
    source = Source(Path(record.paths["sound"]), _textgrid(folder, name, record), relative=Path(name + ".wav"))
    output = OutputOptions(in_place="textgrid" in record.paths)
    return with_corrected_pitch(Job(Item(name, source, ""), Options(), output, folder, {}))


def _reread_job(job: Job) -> None:
    follow_changes(job)
    reread(job)
