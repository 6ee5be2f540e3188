"""Carrying out the `decision` in a TextGrid: choosing the tiers that an analysis writes into, and filling them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..annotations.speakers import VoiceIdentity
from ..errors import TierError
from ..formats.tiers import Segment, Tier, TimeRange
from .decision import Action, Situation, decide
from .doubts import with_accepted
from .recorded_grid import Ownership, RecordedGrid
from .recorded_tier import Origin, RecordedLabel, RecordedTier
from .slots import Draft, LabelTiming, Mode, Slot, empty_tier, inside

_MODES: dict[Action, Mode] = {
    Action.FILL: "fill",
    Action.REPLACE: "replace",
    Action.REPLACE_IN_COPY: "replace",
    Action.REWORK: "rework",
    Action.FOLLOW: "follow",
}
_IN_PLACE = (Action.FILL, Action.REPLACE, Action.FOLLOW)
_LISTED = 4
Slots = dict[str, Slot]


@dataclass(frozen=True, eq=False, repr=False)
class Destination:
    """Where the labels of one analysis of one voice could go. The mappings go by the kind of tier, such as "pbi"."""

    recorded_grid: RecordedGrid
    file_name: str
    whole: Segment  # the TextGrid's time domain
    scope: TimeRange  # the time range to label
    kinds: Sequence[Tier]  # the analysis's tiers, empty
    earlier: Mapping[str, RecordedTier]  # the voice's latest tier of each kind, if it has one
    timing: Mapping[str, LabelTiming]
    rivals: Sequence[RecordedTier] = ()  # copies of an earlier tier with different corrections
    names_by_speaker: bool = False  # new tiers are named like "Anna - pbi"

    def slots(self, action: Action) -> Slots:
        """The room in each tier: in the earlier tiers if `action` changes or copies those, and else in empty ones."""
        earlier = self.earlier if action in _MODES else {}
        return {
            kind.name: Slot(
                earlier.get(kind.name) or empty_tier(kind, self.whole),
                self.scope,
                self.timing.get(kind.name, LabelTiming()),
                _MODES.get(action, "fill"),
            )
            for kind in self.kinds
        }

    @property
    def has_room(self) -> bool:
        """Whether the earlier tiers are free in the time range."""
        return all(slot.is_free for slot in self.slots(Action.FILL).values())


class Plan(NamedTuple):
    """What a run will do, the room that it has in each tier, and what the user must be told of that."""

    action: Action
    slots: Slots
    notices: tuple[str, ...]
    may_replace_corrections: bool  # the user has asked for that


def plan_run(destination: Destination, situation: Situation, find_conflict: Callable[[Slots], str]) -> Plan:
    """Decide what happens to the earlier tiers. Raises TierError if the run is refused.

    `find_conflict` says why new labels cannot share a tier with those that stay in some slots; it is empty if they can.
    """
    rule = decide(situation)
    slots = destination.slots(rule.action)
    conflict = find_conflict(slots) if rule.action in _MODES else ""
    if conflict:
        rule = decide(situation._replace(conflicts=True))
        slots = destination.slots(rule.action)
    if rule.notice == "ambiguous":
        raise TierError(_ambiguity(destination))
    if rule.action is Action.REFUSE:
        raise TierError(
            f"{destination.file_name}: {conflict} Nothing was changed. Leave that option out, or analyse the "
            "whole recording."
        )
    notices = [_edge_notice(slot) for slot in slots.values()]
    if rule.notice == "corrections stayed":
        notices.append(_corrections_notice(destination))
    elif rule.notice == "conflict":
        notices.append(f"{conflict} So the results went into new tiers.")
    elif rule.notice == "not read":
        notices.append(_unread_notice(destination))
    return Plan(rule.action, slots, tuple(filter(None, notices)), situation.existing_tiers == "replace")


def _ambiguity(destination: Destination) -> str:
    names, kind = " and ".join(f'"{tier.name}"' for tier in destination.rivals), destination.rivals[0].kind
    taken = {tier.name for tier in destination.recorded_grid.tiers}
    free_name = next(name for name in (kind, *(f"{kind}-{n}" for n in range(2, len(taken) + 3))) if name not in taken)
    return (
        f'{destination.file_name}: the tiers {names} are copies of "{kind}" with different corrections, so nothing was '
        f'read or changed. Remove those that do not count, or name the one that counts "{free_name}".'
    )


def _edge_notice(slot: Slot) -> str:
    """About the corrected labels that were not replaced because they lie across the edge of the time range."""
    labels = [label for label in slot.in_the_way if label.is_edited] if slot.mode == "replace" else []
    if not labels:
        return ""
    listing = ", ".join(f'"{mark.text}" at {mark.start:.2f} s' for mark, _ in labels[:_LISTED])
    return f'In "{slot.old.name}", {listing} stayed. Only labels that lie wholly in the time range are replaced.'


def _corrections_notice(destination: Destination) -> str:
    names = " and ".join(f'"{destination.earlier[kind.name].name}"' for kind in destination.kinds)
    return (
        f"The input or the options have changed, but {names} may hold your corrections and stayed. "
        "Check the labels there, or analyse again with --existing-tiers replace."
    )


def _unread_notice(destination: Destination) -> str:
    """About tiers that the user may think were read, although the analysis had to be run anew."""
    earlier = destination.earlier.values()
    tiers = destination.recorded_grid.of_kinds(destination.kinds)
    names = ", ".join(f'"{tier.name}"' for tier in tiers if not tier.origins or tier in earlier)
    why = "a tier that goes with them is missing" if earlier else "their labels do not show them to be this speaker's"
    return f"The tiers {names} were not read, because {why}. These results are new." if names else ""


def place_labels(
    destination: Destination,
    plan: Plan,
    origin: Origin,
    drafts: Mapping[str, Draft],
    tiers: Sequence[Tier],
) -> tuple[RecordedGrid, dict[str, RecordedTier]]:
    """The TextGrid with a run's labels in it, and the tiers that now hold them, by kind.

    The labels come as `drafts`, each the labels that a slot has admitted with their doubts; or as whole `tiers`, of
    which the part in the time range is taken.
    """
    recorded_grid, whole = destination.recorded_grid, destination.whole
    kinds = {tier.name: tier for tier in (*destination.kinds, *tiers)}
    placed, added = {}, []
    for name, kind in kinds.items():
        slot = plan.slots.get(name) or _further_slot(destination, kind, origin.voice, plan)
        entries, doubts = drafts.get(name) or Draft(slot.admit(_entries(kind, whole)))
        tier = slot.filled(inside(entries, whole, is_interval=kind.is_interval), origin, sorted(doubts))
        tier = with_accepted(tier, destination.earlier[name].doubts if name in destination.earlier else ())
        if plan.action in _IN_PLACE and any(old is slot.old for old in recorded_grid.tiers):
            recorded_grid = recorded_grid.with_tier(slot.old, tier)
            placed[name] = tier
        else:
            added.append(tier.renamed(tier.speaker_name) if destination.names_by_speaker else tier)
    if added:
        for tier in added:
            if superseded := destination.earlier.get(tier.kind):
                recorded_grid = recorded_grid.with_tier(superseded, _without_doubts(superseded, destination, plan))
        recorded_grid = recorded_grid.with_added(added)
        placed |= {tier.kind: tier for tier in recorded_grid.tiers[-len(added) :]}
    return recorded_grid, {name: placed[name] for name in kinds}


def _without_doubts(superseded: RecordedTier, destination: Destination, plan: Plan) -> RecordedTier:
    """An earlier tier without the doubts that a new tier makes pointless: in the time range, or all after a refit."""
    doubts = () if plan.action is Action.REWORK else superseded.doubts
    return replace(superseded, doubts=tuple(doubt for doubt in doubts if not destination.scope.holds(doubt.start)))


def _entries(tier: Tier, whole: Segment) -> list[RecordedLabel]:
    return inside([RecordedLabel(mark) for mark in tier.marks], whole, is_interval=tier.is_interval)


def _further_slot(destination: Destination, kind: Tier, voice: VoiceIdentity, plan: Plan) -> Slot:
    """The room in a tier that an analysis makes only from certain input, such as `intoneme`.

    It follows the analysis's other tiers, but is not replaced if the user has named it, or has corrected it and has not
    asked for that.
    """
    recorded_grid = destination.recorded_grid
    old = Ownership(recorded_grid.source).latest(recorded_grid, [kind], voice).get(kind.name)
    action = plan.action
    is_users = old and (old.is_renamed or (old.is_edited and not plan.may_replace_corrections))
    if old and (action in (Action.FILL, Action.FOLLOW) or (action is Action.REPLACE and not is_users)):
        slot = Slot(old, destination.scope, LabelTiming(), _MODES[action])
        if action is not Action.FILL or slot.is_free:
            return slot
    return Slot(empty_tier(kind, destination.whole), destination.scope, LabelTiming(), "fill")
