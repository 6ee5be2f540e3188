"""Running the analyses for each voice, in the order that they need.

An analysis first puts labels into tiers. Its tables and contours are then read from those tiers, in the same way as
they are after the user has corrected them. So the two cannot disagree.
"""

from collections.abc import Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from pathlib import Path

from .. import progress
from ..analyses.contract import Outcome, Work
from ..analyses.registry import ANALYSES
from ..corrections.doubts import with_most_doubtful
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..formats.pitch import PITCH_SUFFIXES
from ..formats.source import Source
from ..formats.tiers import Grid
from ..options import Options
from ..prepare.steps import wants_alignment
from ..speech.loading import Labelling, read_labelling
from ..speech.recording import Recording
from ..speech.voice_activity import SHIPPED_DETECTOR
from .analysed import AnalysedRecording, AnalysedSpeakers
from .cautions import alignment_doubts, voice_doubts, with_overlap_column, with_overlap_remarks
from .doubts import recording_doubts
from .measuring import EarlierMeasurements, load_recording, one_thread
from .one_analysis import RunPurpose, is_corrected_in_folder, run_analysis, run_needed_analysis, with_unread_corrections
from .voices import VoiceChoice, choose_voices

# Of the time that the progress bar shows. The first analysis makes the Fujisaki fit, which the others share.
_ALIGNING_SHARE, _MEASURING_SHARE, _FIRST_ANALYSIS_WEIGHT = 0.4, 0.4, 4


def _needs(name: str, options: Options) -> tuple[str, ...]:
    needs = ANALYSES[name].needs
    return needs(options) if callable(needs) else needs


def in_running_order(names: Sequence[str], options: Options) -> list[str]:
    """These analyses and all that they need, each once and after those that it needs."""
    needs: dict[str, tuple[str, ...]] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop(0)
        if name not in needs:
            needs[name] = _needs(name, options)
            waiting += needs[name]
    return list(TopologicalSorter(needs).static_order())


def option_files(options: Options) -> dict[str, Path]:
    """The models and tables that these options use. Each is read, so that a bad one stops a batch before it starts."""
    files: dict[str, Path | None] = {"speech detector": SHIPPED_DETECTOR}
    for name in in_running_order(options.analyses, options):
        if model_files := ANALYSES[name].model_files:
            files |= model_files(options, options.encoding)
    if wants_alignment(options):
        from .aligning_first import alignment_files

        files |= alignment_files(options)
    return {role: path for role, path in files.items() if path}


def run_analyses(source: Source, options: Options) -> AnalysedRecording:
    """The analyses of a recording that has one voice."""
    (voice,) = analyse_speakers(source, options).voices
    return voice


def analyse_speakers(
    source: Source, options: Options, purpose: RunPurpose | None = None, labelling: Labelling | None = None
) -> AnalysedSpeakers:
    """Run the analyses that `options` name, for each voice of a recording that they select. Nothing is written.

    A `labelling` is analysed in place of the source's TextGrid.
    """
    purpose = purpose or RunPurpose()
    labelling = labelling or read_labelling(source, options)
    given_options, prepared = options, None
    if purpose.task != "reread" and wants_alignment(options):
        from .aligning_first import with_aligned_words

        with one_thread(), progress.within(0.0, _ALIGNING_SHARE):
            prepared = with_aligned_words(source, options, labelling, purpose.must_align)
        labelling, options = prepared.labelling, prepared.options
    before = recorded_grid = RecordedGrid.of(labelling.grid or Grid(0.0, 0.0), labelling.name)
    choices = choose_voices(source, options, before, labelling.name)
    if prepared:
        choices = [prepared.with_aligned_tiers(choice) for choice in choices]
    voices: list[AnalysedRecording] = []
    with one_thread():
        for choice in progress.each(choices):
            if changes := purpose.changes.get(choice.name, purpose.changes.get("")):
                choice = choice._replace(options=choice.options.with_changes(**changes))
            choice = _with_available_pitch(source, choice)
            with progress.within(0.0, _MEASURING_SHARE):
                recording = load_recording(source, choice, labelling)
            if labelling.grid is None and not voices:
                before = recorded_grid = RecordedGrid(recording.annotation.grid, ())
            voice, recorded_grid = _analyse_voice(recording, choice, labelling, recorded_grid, purpose)
            voices.append(voice)
    if recorded_grid is not before:
        # Clear the snapshots for Restore tiers: they lead back from an earlier change than this one.
        recorded_grid = with_overlap_remarks(
            replace(recorded_grid, snapshots=()), [voice.recording for voice in voices]
        )
        recorded_grid, voices[0] = _with_limited_doubts(recorded_grid, voices[0], options.doubts_per_minute)
    is_dialogue = any(choice.name for choice in choices)
    unaligned = prepared.unaligned if prepared else None
    return AnalysedSpeakers(tuple(voices), before, recorded_grid, is_dialogue, given_options, unaligned)


def _with_limited_doubts(
    recorded_grid: RecordedGrid, voice: AnalysedRecording, per_minute: int
) -> tuple[RecordedGrid, AnalysedRecording]:
    """The TextGrid with no more doubts than were asked for, and the voice with a notice if some were left out."""
    recording = voice.recording
    count = round(per_minute * max(recording.span.duration / 60, 1))
    tiers, left_out = with_most_doubtful(recorded_grid.tiers, recording.selection.scope, count)
    if not left_out:
        return recorded_grid, voice
    notice = (
        f"{left_out} more labels are doubtful than the {count} that are marked. Raise --doubts-per-minute to see them."
    )
    noticed = replace(recording, notices=(*recording.notices, notice))
    return replace(recorded_grid, tiers=tuple(tiers)), replace(voice, recording=noticed)


def _with_available_pitch(source: Source, choice: VoiceChoice) -> VoiceChoice:
    """The choice without --pitch, and with a notice, if that is a folder which has no file for this voice."""
    folder, speaker = choice.options.pitch, choice.options.speaker or choice.recalled.get("speaker")
    if folder is None or not folder.is_dir() or source.file_in(folder, PITCH_SUFFIXES, speaker):
        return choice
    notice = f"{folder} has no pitch file for this recording, so its F0 was tracked."
    return choice._replace(options=choice.options.with_changes(pitch=None), notices=(*choice.notices, notice))


def _analyse_voice(
    recording: Recording, choice: VoiceChoice, labelling: Labelling, recorded_grid: RecordedGrid, purpose: RunPurpose
) -> tuple[AnalysedRecording, RecordedGrid]:
    """One voice's results, and the TextGrid with their tiers. An analysis that is only needed by another adds none."""
    options, ownership = choice.options, Ownership(recorded_grid.source)
    measured_by = EarlierMeasurements(recording, choice, labelling, measures_again=purpose.needs_tables)
    done: dict[str, Outcome] = {}
    corrected: dict[str, Outcome] = {}  # of analyses that were run again, as their corrected tiers have them
    automatic = []
    weights = [_FIRST_ANALYSIS_WEIGHT] + [1] * (len(options.analyses) - 1)
    for wanted in progress.each(options.analyses, weights):
        for name in in_running_order([wanted], options):
            if name in done and name != wanted:
                continue
            analysis = ANALYSES[name]
            progress.stage(0.0, 1.0, f"Analysing: {name}")
            earlier = ownership.latest(recorded_grid, analysis.tiers, recording.selection.voice)
            needed = {other: corrected.get(other, done[other]) for other in _needs(name, options)}
            work = Work(recording, options, needed, options.analyses == [name], earlier, measured_by)
            if name not in options.analyses:
                done[name] = run_needed_analysis(analysis, work, recorded_grid, purpose)
                continue
            outcome, changed = run_analysis(analysis, work, recorded_grid, purpose)
            outcome = with_unread_corrections(analysis, work, outcome, changed, purpose)
            if is_corrected_in_folder(analysis, recording, purpose):
                corrected[name] = run_needed_analysis(analysis, work, recorded_grid, purpose)
            done[name] = with_overlap_column(outcome, analysis, recording)
            if name == wanted:
                recorded_grid = changed
                # Poor sound casts doubt only on what an analysis found, and not on tiers that people labelled.
                is_ours = outcome.tiers and (outcome.is_new or any(tier.origins for tier in earlier.values()))
                if is_ours or (outcome.tables and not analysis.tiers):
                    automatic.append(analysis)
    outcomes = {name: done[name] for name in options.analyses}
    doubts = (
        *recording_doubts(replace(recording, speech=recording.selected), automatic),
        *voice_doubts(recording),
        *alignment_doubts(recording),
        *(doubt for outcome in outcomes.values() for doubt in outcome.doubts),
    )
    return AnalysedRecording(recording, outcomes, doubts), recorded_grid
