"""Analysing one recording of a batch, and writing its results."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..analyses.registry import ANALYSES, analysis_of
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..errors import OutputError
from ..formats.textgrid.files import textgrid_bytes
from ..formats.tiers import Grid
from ..pipeline import AnalysedRecording, RunPurpose, analyse_speakers
from ..speech.loading import read_labelling
from .job import EXPORTS, INPUT_TIERS, Job, input_tiers_checksum
from .records import TEXTGRID_KEY, VERSION_1_CONSTANTS, Record, Section, checksum
from .result_files import result_files, was_finished, write_results
from .result_textgrid import result_textgrid
from .sections import common_settings, infix_for, run_summary, still_standing, stored_options, summary_of, tables_of


def run_job(job: Job) -> dict[str, Any]:
    """Analyse a recording and write its results, unless --resume finds them up to date.

    Gives its summary, in which "status" is "analysed" or "up to date".
    """
    record, inputs, settings = Record.load(job.record_path), job.input_checksums(), job.settings()
    same_run = [section for section in record.sections if section.settings == settings] if job.output.resume else []
    is_done = (
        bool(same_run) and ("textgrid" in record.paths) == job.output.in_place and was_finished(job, record, same_run)
    )
    if is_done and all(_has_same_inputs(job, section, inputs) for section in same_run):
        record, status = _as_of_this_run(job, record), "up to date"
    else:
        _analyse(job, _purpose(job, record), record, inputs)
        record, status = Record.load(job.record_path), "analysed"
    if record.is_stale(job.path_of(TEXTGRID_KEY)):
        from .rereading import reread

        record = reread(job, record)
    return run_summary(record, settings) | {"status": status}


def _purpose(job: Job, record: Record) -> RunPurpose:
    """The task of the run. With --resume --in-place, the tiers of earlier runs are renewed, and not added once more."""
    if not (job.output.resume and job.output.in_place and record.sections):
        return RunPurpose(changes=job.changes)
    # The first release's tiers will stay, and their constants are only in its record.
    known = {
        option: section.options[option]
        for section in record.sections
        if not record.paths and section.options.get("speaker") == job.options.speaker
        for option in VERSION_1_CONSTANTS
        if option in section.options and job.options.existing_tiers != "replace"
    }
    return RunPurpose("renew", prefers_record=job.options.existing_tiers != "keep", changes=job.changes or {"": known})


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


def _paths(job: Job) -> dict[str, str]:
    in_place = {"textgrid": str(job.path_of(TEXTGRID_KEY))} if job.output.in_place else {}
    return {"sound": str(job.item.source.sound), **in_place}


def _as_of_this_run(job: Job, record: Record) -> Record:
    """The record with the present paths and doubts, saved. The corpus may have moved or grown since it was written."""

    def completed(section: Section) -> Section:
        if section.settings != job.settings():
            return section
        return replace(section, summary=section.summary | _doubt(job, section))

    current = replace(record, paths=_paths(job), sections=list(map(completed, record.sections)))
    if current != record:
        current.save(job.record_path)
    return current


def _exports(job: Job) -> dict[str, Any]:
    return {name: getattr(job.output, name) for name in EXPORTS}


def _doubt(job: Job, section: Section) -> dict[str, str]:
    return {"pooling_doubt": job.doubts.get(section.whose.name if section.is_of_dialogue else "", "")}


def _analyse(job: Job, purpose: RunPurpose, last_run: Record, inputs: dict[str, str]) -> None:
    """Run the analyses, and write the files and the record."""
    analysed = analyse_speakers(job.item.source, job.options, purpose)
    if job.output.in_place and analysed.before.source.is_mended:
        raise OutputError(
            f"{job.item.source.textgrid} was left alone: its tiers need mending, and --in-place only adds tiers. "
            "Leave out --in-place to get a mended copy, with a list of the changes."
        )
    textgrid, ownership = result_textgrid(job, analysed, last_run, inputs), Ownership(analysed.after.source)
    grid = analysed.grid if textgrid.recorded_grid is analysed.after else textgrid.recorded_grid.grid()
    files = {TEXTGRID_KEY: textgrid_bytes(grid, job.path_of(TEXTGRID_KEY))}
    old, new, not_made = last_run.sections if textgrid.has_earlier_results else [], list[Section](), []
    for analysis in analysed.voices:
        voice = analysis.recording.selection.voice
        infix = infix_for(voice, analysed.is_dialogue, [*old, *new], ownership)
        voice_files = result_files(analysis, job.output, infix)
        section = _section(job, analysis, [*voice_files, TEXTGRID_KEY], inputs, grid)
        section = replace(
            section, is_of_dialogue=analysed.is_dialogue, infix=infix, read_from=checksum(files[TEXTGRID_KEY])
        )
        section.summary.update(_doubt(job, section))
        if infix:
            section.summary["notices"].append(_whose_tiers(job, analysis, textgrid.recorded_grid, list(voice_files)))
        new.append(section)
        files |= voice_files
        not_made += [infix + suffix for name in analysis.outcomes for suffix in ANALYSES[name].corpus.file_suffixes]
    record = Record(tiers=textgrid.unedited, paths=_paths(job), sections=[*still_standing(old, new, ownership), *new])
    write_results(
        job, files, record, last_run, [key for key in not_made if key not in files], textgrid.loses_corrections
    )


def _section(job: Job, analysis: AnalysedRecording, keys: Sequence[str], inputs: dict[str, str], grid: Grid) -> Section:
    if job.output.in_place:
        used = analysis.recording.annotation.used.values()
        inputs = inputs | {INPUT_TIERS: input_tiers_checksum(grid, job.options, used)}
    return Section(
        voice=list(analysis.recording.selection.voice),
        group=job.item.speaker if job.item.speaker != job.options.speaker else "",
        settings=job.settings(),
        common_settings=common_settings(job),
        inputs=inputs,
        options=stored_options(analysis.recording.options),
        exports=_exports(job),
        summary=summary_of(analysis, job, keys),
        tables=tables_of(analysis),
    )


def _whose_tiers(job: Job, analysis: AnalysedRecording, recorded_grid: RecordedGrid, keys: Sequence[str]) -> str:
    """A notice that names a speaker's tiers and files. The tiers themselves are only numbered."""
    voice, ownership = analysis.recording.selection.voice, Ownership(recorded_grid.source)
    results = [tier for tier in recorded_grid.tiers if analysis_of(tier) in analysis.outcomes]
    latest = {tier.kind: tier.name for tier in results if ownership.owns(voice, tier, results)}
    files = f", and in files named like x{keys[0]}" if keys else ""
    return f"The results of {analysis.name or 'this run'} are in the tiers {', '.join(latest.values())}{files}."
