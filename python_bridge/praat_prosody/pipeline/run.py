"""Running the analyses for each voice, in the order that they need.

An analysis first puts labels into tiers. Its tables and contours are then read from those tiers, in the same way as
they are after the user has corrected them. So the two cannot disagree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from .. import progress
from ..analyses.contract import Analysis, Kept, Outcome, Work
from ..analyses.registry import ANALYSES
from ..corrections.decision import Action, Situation, Task
from ..corrections.placing import Destination, Plan, Slots, place_labels, plan_run
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import Origin
from ..formats.source import Source
from ..formats.tiers import Grid, Segment
from ..options import Options
from ..prepare.steps import wants_alignment
from ..speech.loading import Labelling, read_labelling
from ..speech.recording import Recording
from ..speech.voice_activity import SHIPPED_DETECTOR
from .analysed import AnalysedRecording, AnalysedSpeakers
from .cautions import alignment_doubts, kept_notices, voice_doubts, with_overlap_column, with_overlap_remarks
from .doubts import recording_doubts
from .measuring import EarlierMeasurements, load_recording, one_thread
from .voices import VoiceChoice, choose_voices

# Of the time that the progress bar shows. The first analysis makes the Fujisaki fit, which the others share.
_ALIGNING_SHARE, _MEASURING_SHARE, _FIRST_ANALYSIS_WEIGHT = 0.4, 0.4, 4


@dataclass(frozen=True, eq=False, repr=False)
class RunPurpose:
    """What a caller wants of a run, beyond its options."""

    task: Task = "analyse"
    prefers_record: bool = (
        False  # read kept tiers with the Fb, alpha, beta and inventory that made them, not the options'
    )
    needs_tables: bool = True  # if not, the speech is not measured again in the way of each earlier run
    must_align: bool = False  # even if there is a word tier
    # Further options for each voice by its name, or for all under "".
    changes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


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
    is_dialogue = any(choice.name for choice in choices)
    unaligned = prepared.unaligned if prepared else None
    return AnalysedSpeakers(tuple(voices), before, recorded_grid, is_dialogue, given_options, unaligned)


def _analyse_voice(
    recording: Recording, choice: VoiceChoice, labelling: Labelling, recorded_grid: RecordedGrid, purpose: RunPurpose
) -> tuple[AnalysedRecording, RecordedGrid]:
    """One voice's results, and the TextGrid with their tiers. An analysis that is only needed by another adds none."""
    options, ownership = choice.options, Ownership(recorded_grid.source)
    measured_by = EarlierMeasurements(recording, choice, labelling, measures_again=purpose.needs_tables)
    done: dict[str, Outcome] = {}
    automatic = []
    weights = [_FIRST_ANALYSIS_WEIGHT] + [1] * (len(options.analyses) - 1)
    for wanted in progress.each(options.analyses, weights):
        for name in in_running_order([wanted], options):
            if name in done and name != wanted:
                continue
            analysis = ANALYSES[name]
            progress.stage(0.0, 1.0, f"Analysing: {name}")
            earlier = ownership.latest(recorded_grid, analysis.tiers, recording.selection.voice)
            needed = {other: done[other] for other in _needs(name, options)}
            work = Work(recording, options, needed, options.analyses == [name], earlier, measured_by)
            if name not in options.analyses:
                work = _only_needed(work)
            outcome, changed = _run(analysis, work, recorded_grid, purpose)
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


def _only_needed(work: Work[Options]) -> Work[Options]:
    """The work of an analysis that was not asked for: its tiers are read as they are, if they cover all speech."""
    speech = work.recording.selected
    is_covered = all(tier.is_labelled_at(speech.times[speech.weights > 0]).all() for tier in work.earlier.values())
    existing = "keep" if work.earlier and is_covered else "add"
    return replace(work, options=work.options.with_changes(existing_tiers=existing))


def _run(
    analysis: Analysis, work: Work[Options], recorded_grid: RecordedGrid, purpose: RunPurpose
) -> tuple[Outcome, RecordedGrid]:
    """One analysis's outcome, and the TextGrid with its labels. `corrections.decision` says whether it runs at all."""
    if analysis.inputs.if_missing and (outcome := analysis.inputs.if_missing(work)):
        return outcome, recorded_grid
    destination = _destination(analysis, work, recorded_grid)
    plan = _plan(analysis, work, destination, purpose.task)
    if plan.action is Action.LEAVE_OUT:
        return Outcome("left out"), recorded_grid
    if plan.action is Action.KEEP:
        outcome = _kept(analysis, work, purpose)
        return replace(outcome, notices=(*outcome.notices, *plan.notices)), recorded_grid

    work, has_voice = replace(work, slots=plan.slots), _has_voice(analysis, work.recording)
    made = analysis.run(work) if has_voice else Outcome("no voice")
    origin = _origin(analysis, work.recording, made)
    recorded_grid, tiers = place_labels(destination, plan, origin, made.drafts, made.tiers)
    read = analysis.read(replace(work, earlier=tiers)) if analysis.read and has_voice else made
    notices = tuple(dict.fromkeys([*plan.notices, *made.notices, *read.notices]))
    placed = tuple(tier.tier for tier in tiers.values())
    return replace(read, method=made.method, tiers=placed, is_new=True, notices=notices), recorded_grid


def _has_voice(analysis: Analysis, recording: Recording) -> bool:
    return recording.selected.has_voice or not analysis.inputs.needs_voice


def _destination(analysis: Analysis, work: Work[Options], recorded_grid: RecordedGrid) -> Destination:
    recording, label_timing = work.recording, analysis.rerunning.label_timing
    return Destination(
        recorded_grid,
        file_name=recording.annotation.name,
        whole=recording.whole,
        scope=recording.selection.scope,
        kinds=analysis.tiers,
        earlier=work.earlier,
        timing=label_timing(recording) if label_timing else {},
    )


def _plan(analysis: Analysis, work: Work[Options], destination: Destination, task: Task) -> Plan:
    """Gather the facts that the decision about the earlier tiers rests on, and have it made."""
    rerunning = analysis.rerunning
    # An analysis with no tiers has nothing to keep. It is run, unless the task is only to read.
    has_all_tiers = len(work.earlier) == len(analysis.tiers) if analysis.tiers else task == "reread"
    situation = Situation(
        task=task,
        existing_tiers=work.options.existing_tiers,
        method_wants=rerunning.method_wants(work.options) if rerunning.method_wants else None,
        has_earlier=bool(work.earlier),
        is_readable=has_all_tiers and analysis.read is not None,
        is_edited=any(tier.is_edited for tier in work.earlier.values()),
        has_room=destination.has_room,
        has_voice=_has_voice(analysis, work.recording),
    )

    def find_conflict(slots: Slots) -> str:
        return rerunning.conflict(replace(work, slots=slots)) if rerunning.conflict else ""

    return plan_run(destination, situation, find_conflict)


def _origin(analysis: Analysis, recording: Recording, made: Outcome) -> Origin:
    """What the TextGrid's record says of this run. Its serial number is given when its labels are placed."""
    selection, whole = recording.selection, recording.whole
    span = Segment(max(selection.scope.start, whole.start), min(selection.scope.end, whole.end))
    return Origin(
        0,
        analysis.name,
        selection.voice,
        made.method,
        span,
        selection.measured_span,
        selection.settings,
        made.constants,
    )


def _kept(analysis: Analysis, work: Work[Options], purpose: RunPurpose) -> Outcome:
    """The outcome that is read from the earlier tiers as they are."""
    assert analysis.read is not None
    if purpose.prefers_record and all(tier.origins for tier in work.earlier.values()):
        defaults = {name: getattr(Options, name) for name in analysis.rerunning.recorded_options}
        work = replace(work, options=work.options.with_changes(**defaults))
    tiers = tuple(work.earlier[kind.name].tier for kind in analysis.tiers)
    if not _has_voice(analysis, work.recording):
        return Outcome("no voice", tiers, is_new=False)
    outcome = analysis.read(work)
    notices = (*outcome.notices, *kept_notices(work.earlier, work.recording))
    methods = dict.fromkeys(origin.method for tier in work.earlier.values() for origin in tier.origins)
    kept = Kept(list(methods), sum(tier.edit_count for tier in work.earlier.values())) if tiers else None
    return replace(outcome, tiers=tiers, is_new=False, kept=kept, notices=notices)
