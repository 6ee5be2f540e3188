"""Analysing one recording of a batch, and making its result files."""

from typing import Any

from ..analyses.registry import ANALYSES
from ..errors import OutputError
from ..formats.textgrid import textgrid_bytes
from ..pipeline import AnalysedRecording, run_analyses
from ..speech.export import f0_ascii_text
from .guard import is_up_to_date, write_results
from .job import REPORT_KEY, TEXTGRID_KEY, Job
from .records import Record


def run_job(job: Job) -> dict[str, Any]:
    """The recording's summary; its "status" is "analysed" or "up to date"."""
    last_run = Record.load(job.record_path)
    if job.output.resume and is_up_to_date(job, last_run):
        return last_run.summary | {"status": "up to date"}
    analysis = run_analyses(job.item.source, job.options)
    if job.output.in_place and analysis.recording.annotation.grid.is_mended:
        raise OutputError(
            f"{job.item.source.textgrid} was left alone: its tiers need mending, and --in-place only adds tiers. "
            "Leave out --in-place to get a mended copy, with a list of the changes."
        )
    files, inputs = _result_files(analysis, job), job.input_checksums()
    summary = {
        "speaker": job.item.speaker,
        "methods": analysis.methods,
        "tiers_used": analysis.recording.annotation.used,
        "measures": analysis.measures,
        "notices": analysis.notices,
        "doubts": list(analysis.doubts),
        "files": {key: job.path_of(key).name for key in files},
        "input_checksums": inputs,
    }
    tables = {name: [table.columns, table.rows] for name, table in analysis.tables.items()}
    not_made = [suffix for name in analysis.outcomes for suffix in ANALYSES[name].suffixes if suffix not in files]
    write_results(job, files, Record(job.settings(), inputs, summary=summary, tables=tables), last_run, not_made)
    return summary | {"status": "analysed"}


def _result_files(analysis: AnalysedRecording, job: Job) -> dict[str, bytes]:
    recording, output = analysis.recording, job.output
    sound, texts = recording.sound, analysis.files
    if output.f0_ascii:
        texts[".f0_ascii"] = f0_ascii_text(recording.speech, sound.start, sound.end)
    for name in analysis.contour_names if output.pitch_tiers else ():
        texts[f".{name}.PitchTier"] = analysis.contour(name).pitch_tier_text(sound.start, sound.end)
    files = {key: text.encode(errors="replace") for key, text in texts.items()}
    files[TEXTGRID_KEY] = textgrid_bytes(analysis.grid, job.path_of(TEXTGRID_KEY))
    if output.plot:
        from ..review.figure import figure_bytes

        files[f".{output.plot_format}"] = figure_bytes(analysis, output.plot_format)
    if output.report:
        from ..review.media import report_files

        files |= {REPORT_KEY + suffix: content for suffix, content in report_files(analysis).items()}
    return files
