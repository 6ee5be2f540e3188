"""The TextGrid that a batch writes: this run's, merged with what the results folder already holds of the recording."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..analyses.registry import ANALYSES, analysis_of
from ..annotations.aligned_tiers import aligned_names, aligned_sets
from ..annotations.speakers import speakers_of
from ..corrections.recorded_grid import RecordedGrid
from ..corrections.results_folder import NewRun, checksums_of, lost_tiers, merged, tier_checksum
from ..errors import ProsodyError
from ..formats.textgrid.files import read_textgrid
from ..formats.tiers import Grid, Tier
from ..options import Options
from ..pipeline import AnalysedSpeakers
from ..speech.loading import Labelling
from .job import Job
from .records import TEXTGRID_KEY, Record, checksum

_OTHER_SOUND = (
    "They were made for another sound of this name. If you have renamed recordings, give them their names back; if "
    "this one takes the other's place, add --overwrite."
)


class FolderTextGrid(NamedTuple):
    """The TextGrid that a results folder holds of a recording."""

    recorded_grid: RecordedGrid
    unedited: set[str]  # the checksums of its tiers as runs wrote them
    is_of_same_sound: bool
    has_same_input: bool  # the input TextGrid has not changed since the last run
    has_same_transcript: bool

    def with_corrected_input(self, labelling: Labelling, options: Options) -> Labelling:
        """The run's input, with its tiers and those that were aligned as the user has corrected them here."""
        source = self.recorded_grid.source
        if not (self.is_of_same_sound and self.has_same_input and self.has_same_transcript):
            return labelling
        is_next_part = options.transcribe and options.existing_tiers == "fill"
        if is_next_part and self.unedited.issuperset(checksums_of(self.recorded_grid)):
            return labelling._replace(grid=source)
        given = labelling.grid.tiers if labelling.grid else ()
        names, tiers = [tier.name for tier in given], [t.tier for t in self.recorded_grid.tiers if not t.origins]
        edited = {tier.name: tier for tier in tiers if tier_checksum(tier) not in self.unedited}
        of_aligner = _aligned_or_renamed(source) - set(names)
        aligned = [tier for tier in tiers if tier.name in of_aligner]
        if options.speaker is None:
            edited |= _of_renamed_speakers(given, tiers)
        corrected = [edited.get(tier.name, tier) if names.count(tier.name) == 1 else tier for tier in given]
        aligned = [tier for tier in aligned if tier not in corrected]
        corrected += aligned if any(tier.name in edited for tier in aligned) else []
        return (
            labelling if tuple(corrected) == given else labelling._replace(grid=replace(source, tiers=tuple(corrected)))
        )

    def to_follow(self) -> RecordedGrid | None:
        """The tiers that a later analysis may rest on: all, or only the corrected ones if the input has changed."""
        if not self.is_of_same_sound:
            return None
        tiers = [tier for tier in self.recorded_grid.tiers if self.has_same_input or (tier.origins and tier.is_edited)]
        return replace(self.recorded_grid, tiers=tuple(tiers))


def _aligned_or_renamed(grid: Grid) -> set[str]:
    """The names of the aligner's tiers, with a word tier of it that the user has renamed. None if one is gone."""
    names = aligned_names(grid)
    missing = sum(alignment.tier(grid, "words") is None for alignment in aligned_sets(grid))
    renamed = {tier.name for tier in speakers_of(grid).values()} - names if missing else set()
    return names | renamed if len(renamed) >= missing else set()


def _of_renamed_speakers(given: Sequence[Tier], in_folder: Sequence[Tier]) -> dict[str, Tier]:
    """By its name in the input, each tier that has another speaker's name in the results folder."""
    new = [tier for tier in in_folder if all(tier.name != other.name for other in given)]
    gone = [tier for tier in given if all(tier.name != other.name for other in in_folder)]
    return {
        old.name: tier
        for old in gone
        for tier in new
        if " - " in old.name and old.name.rpartition(" - ")[1:] == tier.name.rpartition(" - ")[1:] and tier.is_like(old)
    }


class ResultTextGrid(NamedTuple):
    """The TextGrid to write, and how it relates to the file that it would replace."""

    recorded_grid: RecordedGrid
    unedited: list[str]  # the checksums of those of its tiers that are as a run made them
    loss: str = ""  # if that file has something of the user's that this one lacks: what, and the remedy
    has_earlier_results: bool = False  # it includes the results of earlier runs, so their rows still hold


def read_folder_textgrid(job: Job, last_run: Record, inputs: dict[str, str]) -> FolderTextGrid | None:
    """None if no run has written one, or if it is gone or damaged.

    `last_run` is the recording's record in the folder, and `inputs` has the checksums of this run's input files.
    """
    path = job.path_of(TEXTGRID_KEY)
    if job.output.in_place or "textgrid" in last_run.paths or TEXTGRID_KEY not in last_run.outputs:
        return None
    try:
        old = RecordedGrid.of(read_textgrid(path), str(path))
    except ProsodyError:
        return None
    # Records of version 1 have no checksums of tiers, only that of the whole file.
    written = (last_run.outputs.get(TEXTGRID_KEY), last_run.earlier.get(TEXTGRID_KEY))
    unedited = set(checksums_of(old) if not last_run.tiers and checksum(path) in written else last_run.tiers)
    others = set(inputs) - {"sound", "textgrid", *job.pitch_paths()}
    has_same_transcript = all(_is_same(last_run, inputs, role) for role in others)
    is_of_same_sound, has_same_input = (_is_same(last_run, inputs, role) for role in ("sound", "textgrid"))
    return FolderTextGrid(old, unedited, is_of_same_sound, has_same_input, has_same_transcript)


def _is_same(last_run: Record, inputs: dict[str, str], role: str) -> bool:
    return bool(last_run.sections) and last_run.sections[-1].inputs.get(role) == inputs.get(role)


def result_textgrid(
    job: Job, analysed: AnalysedSpeakers, in_folder: FolderTextGrid | None, last_run: Record, inputs: dict[str, str]
) -> ResultTextGrid:
    """This run's TextGrid, merged with the one `in_folder` if that is of the same sound."""
    fresh = analysed.after
    if job.output.in_place:
        was_in_place = "textgrid" in last_run.paths or not last_run.paths
        has_earlier_results = was_in_place and _is_same(last_run, inputs, "sound")
        return ResultTextGrid(fresh, checksums_of(fresh), has_earlier_results=has_earlier_results)
    if in_folder is None:
        return ResultTextGrid(
            fresh, checksums_of(fresh), loss=_remedy(job) if job.path_of(TEXTGRID_KEY).exists() else ""
        )

    old, unedited, result = in_folder.recorded_grid.with_speakers_of(fresh.source), in_folder.unedited, fresh
    has_same_times = (old.source.start, old.source.end) == (fresh.source.start, fresh.source.end)
    if can_merge := in_folder.is_of_same_sound and has_same_times:
        voices = [voice.recording.selection.voice for voice in analysed.voices]
        run = NewRun(
            analysed.before,
            fresh,
            voices,
            analysed.voices[0].outcomes,
            analysis_of,
            in_folder.has_same_input,
            job.keeps_corrections,
            [name for name, analysis in ANALYSES.items() if analysis.rerunning.has_separate_labels],
        )
        result = merged(run, old, unedited)
    fresh_marks = {id(tier.tier.marks) for tier in fresh.tiers}
    # An input tier that was corrected here is still the user's, although this run has read it.
    corrected = {tier_checksum(tier.tier) for tier in old.tiers if not tier.origins} - unedited
    corrected &= set(checksums_of(analysed.before)) if in_folder.has_same_input and not job.output.overwrite else set()
    still_unedited = [
        digest
        for tier, digest in zip(result.tiers, checksums_of(result), strict=True)
        if digest in unedited or (id(tier.tier.marks) in fresh_marks and digest not in corrected)
    ]
    loss = ""
    if names := ", ".join(f'"{name}"' for name in lost_tiers(old, result, unedited)):
        remedy = _remedy(job) if in_folder.is_of_same_sound else _OTHER_SOUND
        loss = f"Your changes to {names} would be lost. {remedy}"
    return ResultTextGrid(result, still_unedited, loss, can_merge)


def _remedy(job: Job) -> str:
    return (
        "Choose another -o folder, or add --overwrite. To go on from your corrections, give "
        f'--textgrid "{job.folder}" --existing-tiers keep with another -o folder.'
    )
