"""The TextGrid that a batch writes: this run's, merged with what the results folder already holds of the recording."""

from typing import NamedTuple

from ..analyses.registry import analysis_of
from ..corrections.recorded_grid import RecordedGrid
from ..corrections.results_folder import NewRun, checksums_of, loses_corrections, merged, tier_checksum
from ..errors import ProsodyError
from ..formats.textgrid.files import read_textgrid
from ..pipeline import AnalysedSpeakers
from .job import Job
from .records import TEXTGRID_KEY, Record, checksum


class ResultTextGrid(NamedTuple):
    """The TextGrid to write, and how it relates to the file that it would replace."""

    recorded_grid: RecordedGrid
    unedited: list[str]  # the checksums of those of its tiers that are as a run made them
    loses_corrections: bool = False  # that file has something of the user's that this one lacks
    has_earlier_results: bool = False  # it includes the results of earlier runs, so their rows still hold


def result_textgrid(job: Job, analysed: AnalysedSpeakers, last_run: Record, inputs: dict[str, str]) -> ResultTextGrid:
    """`last_run` is the recording's record in the folder, and `inputs` has the checksums of this run's input files."""
    fresh, path = analysed.after, job.path_of(TEXTGRID_KEY)
    last_inputs = last_run.sections[-1].inputs if last_run.sections else {}
    was_in_place = "textgrid" in last_run.paths
    is_same_sound = last_inputs.get("sound") == inputs["sound"]
    if job.output.in_place:
        has_earlier_results = is_same_sound and (was_in_place or not last_run.paths)
        return ResultTextGrid(fresh, checksums_of(fresh), has_earlier_results=has_earlier_results)
    if was_in_place or TEXTGRID_KEY not in last_run.outputs or not path.exists():
        return ResultTextGrid(fresh, checksums_of(fresh), loses_corrections=path.exists())
    try:
        old = RecordedGrid.of(read_textgrid(path), str(path))
    except ProsodyError:
        return ResultTextGrid(fresh, checksums_of(fresh), loses_corrections=True)

    # Records of version 1 have no checksums of tiers, only that of the whole file.
    written = (last_run.outputs.get(TEXTGRID_KEY), last_run.earlier.get(TEXTGRID_KEY))
    unedited = set(checksums_of(old) if not last_run.tiers and checksum(path) in written else last_run.tiers)
    can_merge = is_same_sound and (old.source.start, old.source.end) == (fresh.source.start, fresh.source.end)
    result = fresh
    if can_merge:
        voices = [voice.recording.selection.voice for voice in analysed.voices]
        has_same_input = last_inputs.get("textgrid") == inputs.get("textgrid")
        run = NewRun(analysed.before, fresh, voices, analysed.voices[0].outcomes, analysis_of, has_same_input)
        result = merged(run, old, unedited)
    fresh_marks = {id(tier.tier.marks) for tier in fresh.tiers}
    still_unedited = [
        tier_checksum(tier.tier)
        for tier in result.tiers
        if id(tier.tier.marks) in fresh_marks or tier_checksum(tier.tier) in unedited
    ]
    return ResultTextGrid(result, still_unedited, loses_corrections(old, result, unedited), can_merge)
