"""Analysing one recording of a batch, and writing its results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..analyses.registry import ANALYSES
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..errors import OutputError
from ..formats.elan import ELAN_SUFFIX
from ..formats.pitch import is_corrected_pitch
from ..formats.textgrid.files import textgrid_bytes
from ..formats.tiers import Grid
from ..pipeline import AnalysedRecording, analyse_speakers
from ..speech.loading import read_labelling
from .concurrent import Watch, until_unchanged, with_present_textgrid
from .elan_copy import ELAN_ROLE, elan_copy, elan_file_of
from .following import follow_changes
from .job import INPUT_TIERS, PITCH, Job, input_tiers_checksum
from .records import TEXTGRID_KEY, Record, Section, checksum
from .rereading import reread
from .result_files import NewFiles, result_files, write_results
from .result_textgrid import read_folder_textgrid, result_textgrid
from .resuming import is_done, purpose_of, sections_of_run, would_follow_corrections
from .sections import (
    common_settings,
    correction_count,
    infix_for,
    keys_given_up,
    run_summary,
    still_standing,
    stored_options,
    summary_of,
    tables_of,
    whose_tiers,
    with_renamed_voices,
)
from .user_pitch import require_earlier_pitch


def run_job(job: Job) -> dict[str, Any]:
    """Analyse a recording and write its results, unless --resume finds them up to date.

    Gives its summary. There "status" is "analysed" or "up to date", and "corrections" counts those in its tables.
    """
    if not job.output.overwrite:
        follow_changes(job, with_speaker_values=job.output.resume and bool(job.learned_options or job.corpus_models))
    record, is_analysed = _bring_up_to_date(job, job.output.resume)
    if not is_analysed and would_follow_corrections(job, record):
        record, is_analysed = _bring_up_to_date(job, may_be_done=False)
    summary = run_summary(record, job.settings())
    if job.output.tables or job.output.report:
        # These also hold the results of earlier runs, so the doubts about those matter too.
        summary["notices"] = list(dict.fromkeys([*summary["notices"], *run_summary(record, None)["doubts"]]))
    return summary | {"status": "analysed" if is_analysed else "up to date", "corrections": correction_count(record)}


def _bring_up_to_date(job: Job, may_be_done: bool) -> tuple[Record, bool]:
    """The recording's record, true of its TextGrid as that is now; and whether it had to be analysed for that."""
    textgrid = job.path_of(TEXTGRID_KEY)

    def attempt(watch: Watch) -> tuple[Record, bool]:
        present = replace(job, item=with_present_textgrid(job.item, textgrid)) if job.output.in_place else job
        record, inputs = Record.load(job.record_path), present.input_checksums()
        if job.output.resume:
            require_earlier_pitch(job, record)
        if may_be_done and is_done(present, record, inputs):
            return _as_of_this_run(present, record, watch), False
        return _analyse(present, record, inputs, watch), True

    record, is_analysed = until_unchanged(attempt, job.record_path, textgrid)
    if record.is_stale(textgrid):
        current = reread(job)
        # Another run may have replaced this one's results meanwhile.
        record = current if sections_of_run(job, current) else record
    return record, is_analysed


def _paths(job: Job) -> dict[str, str]:
    in_place = {"textgrid": str(job.path_of(TEXTGRID_KEY))} if job.output.in_place else {}
    elan = elan_file_of(job.item.source, job.options) if job.output.eaf else None
    return {"sound": str(job.item.source.sound), **in_place, **({ELAN_ROLE: str(elan)} if elan else {})}


def _as_of_this_run(job: Job, record: Record, watch: Watch) -> Record:
    """The record with the present paths and doubts, saved. The corpus may have moved or grown since it was written."""

    def completed(section: Section) -> Section:
        if section.settings != job.settings():
            return section
        pitch = {PITCH: str(job.options.pitch)} if PITCH in section.options else {}
        return replace(section, options=section.options | pitch, summary=section.summary | _doubt(job, section))

    current = replace(record, paths=_paths(job), sections=list(map(completed, record.sections)))
    if current != record:
        with watch.unchanged(job.record_path):
            current.save(job.record_path)
    return current


def _doubt(job: Job, section: Section) -> dict[str, str]:
    return {"pooling_doubt": job.doubts.get(section.whose.name if section.is_of_dialogue else "", "")}


def _analyse(job: Job, last_run: Record, inputs: dict[str, str], watch: Watch) -> Record:
    """Run the analyses, write the files, and write and give the record."""
    path, in_folder = job.path_of(TEXTGRID_KEY), read_folder_textgrid(job, last_run, inputs)
    purpose = replace(
        purpose_of(job, last_run),
        folder_results=in_folder.to_follow() if in_folder else None,
        keeps_corrections=job.keeps_corrections,
    )
    labelling = read_labelling(job.item.source, job.options)
    # Other analyses' results will stay beside the corrected words, so this one must rest on those too.
    has_others = any(set(section.summary["methods"]) - set(job.options.analyses) for section in last_run.sections)
    is_next_part = job.options.transcribe and job.options.existing_tiers == "fill"
    if in_folder and not job.output.overwrite and (job.output.resume or has_others or is_next_part):
        labelling = in_folder.with_corrected_input(labelling, job.options)
    analysed = analyse_speakers(job.item.source, job.options, purpose, labelling)
    if job.output.in_place and analysed.before.source.is_mended:
        raise OutputError(
            f"{job.item.source.textgrid} was left alone: its tiers need mending, and --in-place only adds tiers. "
            "Leave out --in-place to get a mended copy, with a list of the changes."
        )
    textgrid = result_textgrid(job, analysed, in_folder, last_run, inputs)
    recorded_grid, ownership = textgrid.recorded_grid, Ownership(analysed.after.source)
    grid = analysed.grid if recorded_grid is analysed.after else recorded_grid.grid()
    is_only_read = job.output.in_place and job.item.source.textgrid == path and analysed.is_unchanged
    content = path.read_bytes() if is_only_read else textgrid_bytes(grid, path)
    watch.unsaved = path, content
    # Corrections that the folder's TextGrid brings along are not in this run's rows, so it is then read once more.
    must_reread = recorded_grid is not analysed.after and _has_corrections(recorded_grid)
    earlier = last_run.sections if textgrid.has_earlier_results else []
    old = with_renamed_voices(earlier, recorded_grid.renamed_voices)
    new: list[Section] = []
    not_made = keys_given_up(earlier, old)
    with NewFiles(job) as files:
        for analysis in analysed.voices:
            infix = infix_for(analysis.recording.selection.voice, analysed.is_dialogue, [*old, *new], ownership)
            keys = []
            for key, file_content in result_files(analysis, job.output, infix):
                files.add(key, file_content)
                keys.append(key)
            section = _section(job, analysis, [*keys, *[ELAN_SUFFIX] * job.output.eaf, TEXTGRID_KEY], inputs, grid)
            read_from = "" if must_reread else checksum(content)
            section = replace(section, is_of_dialogue=analysed.is_dialogue, infix=infix, read_from=read_from)
            section.summary.update(_doubt(job, section))
            for notice in _pitch_notices(section, analysis, old, ownership):
                section.summary["notices"].append(notice)
                section.summary["notices_of_the_run"].append(notice)
            if infix:
                section.summary["notices"].append(whose_tiers(analysis, recorded_grid, keys))
            new.append(section)
            suffixes = [suffix for name in analysis.outcomes for suffix in ANALYSES[name].corpus.file_suffixes]
            not_made += [infix + suffix for suffix in suffixes if infix + suffix not in keys]
        if job.output.eaf:
            source = job.item.source
            files.add(ELAN_SUFFIX, elan_copy(grid, source.sound, elan_file_of(source, job.options), job.options))
        files.add(TEXTGRID_KEY, content)
        record = Record(
            tiers=textgrid.unedited, paths=_paths(job), sections=[*still_standing(old, new, ownership), *new]
        )
        return write_results(job, files, record, last_run, not_made, textgrid.loss, watch)


def _has_corrections(recorded_grid: RecordedGrid) -> bool:
    return bool(recorded_grid.lookalikes) or any(tier.origins and tier.is_edited for tier in recorded_grid.tiers)


def _pitch_notices(
    section: Section, analysis: AnalysedRecording, old: Sequence[Section], ownership: Ownership
) -> Iterator[str]:
    """A notice if F0 is the folder's corrected one; or if earlier results had the user's F0, and these have not."""
    if (pitch := analysis.recording.options.pitch) and is_corrected_pitch(pitch):
        yield "F0 was taken from the Pitch file that you saved in the results folder."
    earlier = [other for other in old if ownership.are_one(other.whose, section.whose)]
    if analysis.recording.options.pitch is None and any(PITCH in other.options for other in earlier):
        yield "Earlier results were made with your pitch track, but F0 was tracked for these. To use it, give --pitch."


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
        exports=job.exports,
        summary=summary_of(analysis, job, keys),
        tables=tables_of(analysis),
    )
