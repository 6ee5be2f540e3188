"""One analysis of one voice: running it and placing its labels, or reading the tiers that it made before."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..analyses.contract import Analysis, Kept, Outcome, Work
from ..corrections.decision import Action, Situation, Task
from ..corrections.placing import Destination, Plan, Slots, place_labels, plan_run
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import Origin, labels_checksum
from ..corrections.unread import missing_tiers, unread_corrections, untabulated_corrections
from ..formats.tiers import Segment, Tier
from ..options import Options
from ..speech.recording import Recording
from .cautions import kept_notices

# Among the constants of a run that followed corrected tiers of another analysis: their `labels_checksum`.
_FOLLOWED = "followed"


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
    # The TextGrid that the results folder holds. An analysis that is only needed by another is read from there.
    folder_results: RecordedGrid | None = None
    keeps_corrections: bool = False  # those in `folder_results` will stay, so other analyses follow them in any case


def run_analysis(
    analysis: Analysis, work: Work[Options], recorded_grid: RecordedGrid, purpose: RunPurpose
) -> tuple[Outcome, RecordedGrid]:
    """One analysis's outcome, and the TextGrid with its labels. `corrections.decision` says whether it runs at all."""
    if analysis.inputs.if_missing and (outcome := analysis.inputs.if_missing(work)):
        return outcome, recorded_grid
    destination = _destination(analysis, work, recorded_grid)
    plan = _plan(analysis, work, destination, purpose.task)
    if plan.action is Action.LEAVE_OUT:
        notice = f'"{analysis.name}" is left out of the tables, since the TextGrid lacks its tiers. Analyse it again.'
        return Outcome("left out", notices=(notice,)), recorded_grid
    if plan.action is Action.KEEP:
        outcome = _kept(analysis, work, purpose)
        return replace(outcome, notices=(*outcome.notices, *plan.notices), run_notices=plan.notices), recorded_grid

    work, has_voice = replace(work, slots=plan.slots), _has_voice(analysis, work.recording)
    made = analysis.run(work) if has_voice else Outcome("no voice")
    if has_voice and (followed := _followed_corrections(work)):
        made = replace(made, constants={**made.constants, _FOLLOWED: followed})
    origin = _origin(analysis, work.recording, made)
    recorded_grid, tiers = place_labels(destination, plan, origin, made.drafts, made.tiers)
    read = analysis.read(replace(work, earlier=tiers)) if analysis.read and has_voice else made
    notices = tuple(dict.fromkeys([*plan.notices, *made.notices, *read.notices]))
    placed = tuple(tier.tier for tier in tiers.values())
    return replace(
        read, method=made.method, tiers=placed, is_new=True, notices=notices, run_notices=(*plan.notices, *made.notices)
    ), recorded_grid


def is_corrected_in_folder(analysis: Analysis, recording: Recording, purpose: RunPurpose) -> bool:
    """Whether the results folder has corrected tiers of this analysis that will stay."""
    folder = purpose.folder_results
    if folder is None or not purpose.keeps_corrections:
        return False
    tiers = Ownership(folder.source).latest(folder, analysis.tiers, recording.selection.voice).values()
    return any(tier.origins and tier.is_edited for tier in tiers)


def run_needed_analysis(
    analysis: Analysis, work: Work[Options], recorded_grid: RecordedGrid, purpose: RunPurpose
) -> Outcome:
    """The outcome of an analysis that was not asked for. Its tiers are read as they are, if they cover all speech."""
    speech, voice, folder = work.recording.selected, work.recording.selection.voice, purpose.folder_results
    if folder and (in_folder := Ownership(folder.source).latest(folder, analysis.tiers, voice)):
        recorded_grid, work = folder, replace(work, earlier=in_folder)
    is_covered = all(tier.is_labelled_at(speech.times[speech.weights > 0]).all() for tier in work.earlier.values())
    options = work.options.with_changes(existing_tiers="keep" if work.earlier and is_covered else "add")
    outcome, _ = run_analysis(analysis, replace(work, options=options), recorded_grid, replace(purpose, task="analyse"))
    return outcome


def with_unread_corrections(
    analysis: Analysis, work: Work[Options], outcome: Outcome, recorded_grid: RecordedGrid, purpose: RunPurpose
) -> Outcome:
    """The outcome with doubts and notices about the corrections that the TextGrid holds, or held, and it lacks."""
    voice, scope, kinds = work.recording.selection.voice, work.recording.selection.scope, analysis.tiers
    if not kinds:
        return outcome
    doubts, wants = list(outcome.doubts), analysis.rerunning.method_wants
    if not (wants and wants(work.options) == "rework" and outcome.is_new):  # a refit starts from the corrections
        doubts += unread_corrections(recorded_grid, kinds, voice, scope, outcome.tiers)
    if purpose.task != "analyse" or work.options.existing_tiers == "keep":
        doubts += missing_tiers(recorded_grid, kinds, voice, work.earlier)
    notices = (*outcome.notices, *untabulated_corrections(recorded_grid, analysis.name, kinds, voice))
    return replace(outcome, doubts=tuple(doubts), notices=notices)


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
        rivals=Ownership(recorded_grid.source).rivals(recorded_grid, analysis.tiers, recording.selection.voice),
        names_by_speaker=work.options.name_tiers_by_speaker,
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
        is_renamed=any(tier.is_renamed for tier in work.earlier.values()),
        is_ambiguous=bool(destination.rivals),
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
    origins = [origin for tier in work.earlier.values() for origin in tier.origins]
    edits = sum(tier.edit_count for tier in work.earlier.values())
    followed, doubts = _followed_corrections(work), outcome.doubts
    were_followed = {origin.constants.get(_FOLLOWED) for origin in origins}
    is_outdated = bool(origins) and followed is not None and followed not in were_followed
    if is_outdated:
        corrected = " and ".join(f'"{tier.name}"' for tier in _corrected_needs(work))
        remedy = "Check it there." if edits else f"Analyse it again with --only {analysis.name}."
        doubts += (
            f'Tier "{tiers[0].name}" was made before your last corrections in {corrected}, and does not follow them. '
            + remedy,
        )
    methods = list(dict.fromkeys(origin.method for origin in origins))
    kept = Kept(methods, edits, is_outdated) if tiers else None
    return replace(outcome, tiers=tiers, is_new=False, kept=kept, notices=notices, doubts=doubts)


def _corrected_needs(work: Work[Options]) -> list[Tier]:
    """The corrected tiers of the analyses that this one needs."""
    return [tier for outcome in work.needed.values() if outcome.is_corrected for tier in outcome.tiers]


def _followed_corrections(work: Work[Options]) -> int | None:
    """The checksum of the `_corrected_needs`; None if there are none."""
    tiers = _corrected_needs(work)
    return labels_checksum(tiers) if tiers else None
