"""Running the analyses for each voice, in the order that they need.

An analysis first puts labels into tiers. Its tables and contours are then read from those tiers, in the same way as
they are after the user has corrected them. So the two cannot disagree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any, Literal

from .. import progress
from ..analyses.contract import Analysis, Kept, Outcome, Work
from ..analyses.registry import ANALYSES
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..formats.source import Source
from ..formats.tiers import Grid
from ..options import Options
from ..prepare.steps import wants_alignment
from ..speech.loading import Labelling, read_labelling
from ..speech.recording import Recording
from ..speech.voice_activity import SHIPPED_DETECTOR
from .analysed import AnalysedRecording, AnalysedSpeakers
from .cautions import (
    alignment_doubts,
    kept_notices,
    unkept_notices,
    voice_doubts,
    with_overlap_column,
    with_overlap_remarks,
)
from .doubts import recording_doubts
from .measuring import EarlierMeasurements, load_recording, one_thread
from .placing import place, plan_for
from .voices import VoiceChoice, choose_voices

# Of the time that the progress bar shows. The first analysis makes the Fujisaki fit, which the others share.
_ALIGNING_SHARE, _MEASURING_SHARE, _FIRST_ANALYSIS_WEIGHT = 0.4, 0.4, 4


@dataclass(frozen=True, eq=False, repr=False)
class RunPurpose:
    """What a caller wants of a run, beyond its options.

    To `reread` is to keep the result tiers and add none. To `renew` is to replace those that are still as they were
    made, and keep the corrected ones. `changes` are further options for each voice by its name, or for all under "".
    """

    task: Literal["analyse", "reread", "renew"] = "analyse"
    prefers_record: bool = False  # kept tiers are read under their own constants, whatever the options say
    needs_tables: bool = True  # which may take measuring far more speech than a drawing does
    must_align: bool = False  # even if there is a word tier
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
    """`labelling` stands in for the source's TextGrid."""
    purpose, labelling = purpose or RunPurpose(), labelling or read_labelling(source, options)
    given, prepared = options, None
    if purpose.task != "reread" and wants_alignment(options):
        from .aligning_first import with_aligned_words

        with one_thread(), progress.within(0.0, _ALIGNING_SHARE):
            prepared = with_aligned_words(source, options, labelling, purpose.must_align)
        labelling, options = prepared.labelling, prepared.options
    before = recorded_grid = RecordedGrid.of(labelling.grid or Grid(0.0, 0.0), labelling.name)
    choices, voices = choose_voices(source, options, before, labelling.name), list[AnalysedRecording]()
    choices = list(map(prepared.directed, choices)) if prepared else choices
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
        # What the editor could restore is no longer the state before our last change.
        recorded_grid = with_overlap_remarks(
            replace(recorded_grid, snapshots=()), [voice.recording for voice in voices]
        )
    is_dialogue, unaligned = any(choice.name for choice in choices), prepared.unaligned if prepared else None
    return AnalysedSpeakers(tuple(voices), before, recorded_grid, is_dialogue, given, unaligned)


def _analyse_voice(
    recording: Recording, choice: VoiceChoice, labelling: Labelling, recorded_grid: RecordedGrid, purpose: RunPurpose
) -> tuple[AnalysedRecording, RecordedGrid]:
    options, ownership = choice.options, Ownership(recorded_grid.source)
    rehear = (
        EarlierMeasurements(recording, choice, labelling) if purpose.needs_tables else lambda origin, time: recording
    )
    # Tiers come in the order of the analyses, and only those of the analyses that were asked for.
    done: dict[str, Outcome] = {}
    ours = []
    for wanted in progress.each(options.analyses, [_FIRST_ANALYSIS_WEIGHT] + [1] * (len(options.analyses) - 1)):
        for name in (own for own in in_running_order([wanted], options) if own not in done or own == wanted):
            analysis = ANALYSES[name]
            progress.stage(0.0, 1.0, f"Analysing: {name}")
            earlier = ownership.latest(recorded_grid, analysis.tiers, recording.selection.voice)
            needed = {other: done[other] for other in _needs(name, options)}
            work = Work(recording, options, needed, options.analyses == [name], earlier, rehear)
            outcome, changed = _run(
                analysis, work if name in options.analyses else _in_passing(work), recorded_grid, purpose
            )
            done[name] = with_overlap_column(outcome, analysis, recording)
            if name == wanted:
                recorded_grid = changed
                # What was left out, or was not made by us as far as we know, is not ours to doubt.
                is_ours = outcome.tiers and (outcome.is_new or any(tier.origins for tier in earlier.values()))
                ours += [analysis] if is_ours or (outcome.tables and not analysis.tiers) else []
    outcomes = {name: done[name] for name in options.analyses}
    doubts = (
        *recording_doubts(replace(recording, speech=recording.selected), ours),
        *voice_doubts(recording),
        *alignment_doubts(recording),
        *(doubt for outcome in outcomes.values() for doubt in outcome.doubts),
    )
    return AnalysedRecording(recording, outcomes, doubts), recorded_grid


def _in_passing(work: Work[Options]) -> Work[Options]:
    """For an analysis that is only needed by another. The user's corrections count, if its tiers cover the speech."""
    speech = work.recording.selected
    is_covered = all(tier.is_labelled_at(speech.times[speech.weights > 0]).all() for tier in work.earlier.values())
    existing = "keep" if work.earlier and is_covered else "add"
    return replace(work, options=work.options.with_changes(existing_tiers=existing))


def _run(
    analysis: Analysis, work: Work[Options], recorded_grid: RecordedGrid, purpose: RunPurpose
) -> tuple[Outcome, RecordedGrid]:
    if analysis.inputs.if_missing and (refusal := analysis.inputs.if_missing(work)):
        return refusal, recorded_grid
    existing, stance = (
        work.options.existing_tiers,
        analysis.rerunning.method_wants and analysis.rerunning.method_wants(work.options),
    )
    has_tiers = len(work.earlier) == len(analysis.tiers) and (bool(analysis.tiers) or purpose.task == "reread")
    can_keep = analysis.read is not None and has_tiers
    if can_keep and (stance == "keep" or (existing == "keep" and stance != "new")):
        return _kept(analysis, work, purpose), recorded_grid
    if purpose.task == "reread":
        return Outcome("left out"), recorded_grid
    if purpose.task == "renew" and existing != "replace" and stance != "rework":
        if can_keep and any(tier.is_edited for tier in work.earlier.values()):
            outcome = _kept(analysis, work, purpose)
            names = " and ".join(f'"{tier.name}"' for tier in outcome.tiers)
            notice = (
                f"The input or the options have changed, but {names} may hold your corrections and stayed. "
                "Check the labels there, or analyse again with --existing-tiers replace."
            )
            return replace(outcome, notices=(*outcome.notices, notice)), recorded_grid
        existing = "replace"
    unkept = unkept_notices(analysis, work, recorded_grid) if existing == "keep" and stance != "new" else []
    has_voice = work.recording.selected.has_voice or not analysis.inputs.needs_voice
    plan = plan_for(analysis, work, existing, reworks=stance == "rework" and has_voice)
    work = replace(work, slots=plan.slots)
    made = analysis.run(work) if has_voice else Outcome("no voice")
    recorded_grid, tiers = place(recorded_grid, analysis, work, plan, made, existing)
    read = analysis.read(replace(work, earlier=tiers)) if analysis.read and has_voice else made
    notices = tuple(dict.fromkeys([*unkept, *plan.notices, *made.notices, *read.notices]))
    placed = tuple(tier.tier for tier in tiers.values())
    return replace(read, method=made.method, tiers=placed, is_new=True, notices=notices), recorded_grid


def _kept(analysis: Analysis, work: Work[Options], purpose: RunPurpose) -> Outcome:
    assert analysis.read is not None
    if purpose.prefers_record and all(tier.origins for tier in work.earlier.values()):
        defaults = {name: getattr(Options, name) for name in analysis.rerunning.recorded_options}
        work = replace(work, options=work.options.with_changes(**defaults))
    recording, tiers = work.recording, tuple(work.earlier[kind.name].tier for kind in analysis.tiers)
    if analysis.inputs.needs_voice and not recording.selected.has_voice:
        return Outcome("no voice", tiers, is_new=False)
    outcome = analysis.read(work)
    notices = (*outcome.notices, *kept_notices(work.earlier, recording))
    methods = dict.fromkeys(origin.method for tier in work.earlier.values() for origin in tier.origins)
    edits = sum(len(tier.deleted) + sum(label.is_edited for label in tier.labels) for tier in work.earlier.values())
    kept = Kept(list(methods), edits) if tiers else None
    return replace(outcome, tiers=tiers, is_new=False, kept=kept, notices=notices)
