"""Deciding which tiers an analysis writes into, and putting its labels there."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..analyses.contract import Analysis, Draft, Outcome, Work
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import Origin, RecordedLabel, RecordedTier
from ..corrections.slots import LabelTiming, Mode, Slot, empty_tier, inside
from ..errors import TierError
from ..formats.tiers import Segment, Tier
from ..speech.recording import Recording

_LISTED = 4


class Plan(NamedTuple):
    """The slot in each of an analysis's tiers. With `adds`, those are new tiers."""

    slots: dict[str, Slot]
    adds: bool
    notices: tuple[str, ...] = ()


def plan_for(analysis: Analysis, work: Work, existing: str, *, reworks: bool) -> Plan:
    """`existing` is as the option `existing_tiers`. An analysis that `reworks` old labels adds a changed copy."""
    recording, earlier = work.recording, work.earlier
    placings = analysis.rerunning.label_timing(recording) if analysis.rerunning.label_timing else {}

    def slots(tiers: Mapping[str, RecordedTier], mode: Mode) -> dict[str, Slot]:
        olds = {kind.name: tiers.get(kind.name) or empty_tier(kind, recording.whole) for kind in analysis.tiers}
        return {
            name: Slot(old, recording.selection.scope, placings.get(name, LabelTiming()), mode)
            for name, old in olds.items()
        }

    if existing == "replace" and earlier:
        plan = Plan(slots(earlier, "replace"), adds=False)
    elif reworks and earlier:
        plan = Plan(slots(earlier, "rework"), adds=True)
    elif existing == "fill" and earlier and all(slot.is_free for slot in slots(earlier, "fill").values()):
        plan = Plan(slots(earlier, "fill"), adds=False)
    else:
        return Plan(slots({}, "fill"), adds=True)
    if analysis.rerunning.conflict and (objection := analysis.rerunning.conflict(replace(work, slots=plan.slots))):
        if existing == "fill" and not reworks:
            return Plan(slots({}, "fill"), True, (f"{objection} So the results went into new tiers.",))
        raise TierError(
            f"{recording.annotation.name}: {objection} Nothing was changed. Leave that option out, or analyse the "
            "whole recording."
        )
    return plan._replace(notices=tuple(filter(None, map(_stayed, plan.slots.values()))))


def _stayed(slot: Slot) -> str:
    """Our own labels at the edge would come out the same again; the user's are worth a word."""
    labels = [label for label in slot.in_the_way if label.is_edited] if slot.mode == "replace" else []
    if not labels:
        return ""
    listing = ", ".join(f'"{mark.text}" at {mark.start:.2f} s' for mark, _ in labels[:_LISTED])
    return f'In "{slot.old.name}", {listing} stayed. Only labels that lie wholly in the time range are replaced.'


def place(
    recorded_grid: RecordedGrid, analysis: Analysis, work: Work, plan: Plan, outcome: Outcome, existing: str
) -> tuple[RecordedGrid, dict[str, RecordedTier]]:
    """The recorded_grid with the outcome's labels, and the tiers that now hold them, by kind."""
    recording, selection = work.recording, work.recording.selection
    scope, whole = selection.scope, recording.whole
    span = Segment(max(scope.start, whole.start), min(scope.end, whole.end))
    origin = Origin(
        0, analysis.name, selection.voice, outcome.method, span, selection.heard, selection.settings, outcome.constants
    )
    kinds = {tier.name: tier for tier in (*analysis.tiers, *outcome.tiers)}
    placed, added = {}, []
    for name, kind in kinds.items():
        slot = plan.slots.get(name) or _further_slot(recorded_grid, kind, recording, "add" if plan.adds else existing)
        draft = outcome.drafts.get(name) or Draft(slot.admit(_entries(kind, whole)))
        tier = slot.filled(inside(draft.entries, whole, is_interval=kind.is_interval), origin, sorted(draft.doubts))
        if not plan.adds and any(old is slot.old for old in recorded_grid.tiers):
            recorded_grid, placed[name] = recorded_grid.with_tier(slot.old, tier), tier
        else:
            added.append(tier)
    if added:
        for superseded in (work.earlier[tier.kind] for tier in added if tier.kind in work.earlier):
            still_open = (d for d in superseded.doubts if plan.slots[superseded.kind].mode != "rework")
            doubts = tuple(doubt for doubt in still_open if not scope.holds(doubt.start))
            recorded_grid = recorded_grid.with_tier(superseded, replace(superseded, doubts=doubts))
        recorded_grid = recorded_grid.with_added(added)
        placed |= {tier.kind: tier for tier in recorded_grid.tiers[-len(added) :]}
    return recorded_grid, {name: placed[name] for name in kinds}


def _entries(tier: Tier, whole: Segment) -> list[RecordedLabel]:
    return inside([RecordedLabel(mark) for mark in tier.marks], whole, is_interval=tier.is_interval)


def _further_slot(recorded_grid: RecordedGrid, kind: Tier, recording: Recording, existing: str) -> Slot:
    """For a tier that an analysis makes only from certain input."""
    scope = recording.selection.scope
    old = Ownership(recorded_grid.source).latest(recorded_grid, [kind], recording.selection.voice).get(kind.name)
    if old and existing in ("replace", "fill"):
        slot = Slot(old, scope, LabelTiming(), "replace" if existing == "replace" else "fill")
        if existing == "replace" or slot.is_free:
            return slot
    return Slot(empty_tier(kind, recording.whole), scope, LabelTiming(), "fill")
