"""Merging a run's TextGrid with the one that the results folder holds from earlier runs.

That one may have the results of other speakers and other analyses, corrections, and tiers that the user has added.
`decision.FOLDER_RULES` says what becomes of each of its tiers.
"""

import hashlib
import json
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ..annotations.aligned_tiers import aligned_names
from ..annotations.speakers import VoiceIdentity
from ..formats.tiers import Tier, TimeRange
from ..speech.loading import PITCH_FILE
from .decision import Action, FolderTier, decide
from .doubts import with_accepted
from .recorded_grid import Ownership, RecordedGrid
from .recorded_tier import RecordedTier
from .slots import LabelTiming, Slot


@dataclass(frozen=True, eq=False, repr=False)
class NewRun:
    """A run of some `analyses` for some `voices`, with its input TextGrid `before` and `after` it."""

    before: RecordedGrid
    after: RecordedGrid
    voices: Sequence[VoiceIdentity]
    analyses: Collection[str]
    analysis_of: Callable[[RecordedTier], str | None]  # names the analysis whose result a tier is
    has_same_input: bool  # the input TextGrid is the one that the last run had
    is_resumed: bool  # as in `FolderTier`
    with_separate_labels: Collection[str] = ()  # the analyses whose tiers have those; see there too


def tier_checksum(tier: Tier) -> str:
    """A checksum of a tier's name, times and labels. Results folders store it, to tell later what was edited."""
    content = ascii((tier.name, tier.is_interval, [tuple(mark) for mark in tier.marks]))
    return hashlib.sha256(content.encode()).hexdigest()[:16]


def checksums_of(recorded_grid: RecordedGrid) -> list[str]:
    """The `tier_checksum` of each tier."""
    return [tier_checksum(tier.tier) for tier in recorded_grid.tiers]


def merged(run: NewRun, old: RecordedGrid, unedited: Collection[str]) -> RecordedGrid:
    """The input's tiers, then those of `old` in their order and under their names, then what is new.

    `unedited` has the checksums of the tiers as earlier runs wrote them. A tier that this run has made again takes
    the place of the old one. If nothing of `old` is kept, the result is `run.after` itself.
    """
    input_count = len(run.before.tiers)
    inputs, new = list(run.after.tiers[:input_count]), list(run.after.tiers[input_count:])
    input_places = {tier.name: place for place, tier in enumerate(inputs)}
    new_kinds, aligned = {tier.kind for tier in new}, aligned_names(old.source)
    ownership = Ownership(run.after.source)
    following, keeps_any = [], False
    for tier in old.tiers:
        analysis, place = run.analysis_of(tier), input_places.get(tier.name)
        related = [other for other in old.tiers if run.analysis_of(other) == analysis]
        is_of_this_run = analysis in run.analyses or (tier.kind in new_kinds and place is None)
        owners = [voice for voice in run.voices if is_of_this_run and ownership.owns(voice, tier, related)]
        differs_from_input = place is not None and tier.tier != run.before.tiers[place].tier
        successor = next((other for other in new if other.kind == tier.kind and other.voice in owners), None)
        facts = FolderTier(
            is_in_input=place is not None,
            is_made_again=bool(owners),
            is_result=bool(analysis) or tier.name in aligned or _follows_unrecorded_result(tier, old, run),
            is_edited=tier_checksum(tier.tier) not in unedited,
            was_filled=differs_from_input and run.has_same_input and bool(tier.origins),
            is_resumed=run.is_resumed,
            is_same_result=successor is not None and _are_same_result(tier, successor),
            is_renamed=tier.is_renamed,
            has_separate_labels=successor is not None and analysis in run.with_separate_labels,
        )
        action = decide(facts).action
        keeps_any |= action in (Action.KEEP, Action.FOLLOW)
        if action is Action.KEEP and place is not None:
            inputs[place] = tier
        elif action is Action.KEEP:
            following.append(tier)
            if facts.is_same_result and not tier.is_renamed:
                new = [other for other in new if other is not successor]
        elif action is Action.FOLLOW and successor:
            slot = Slot(tier, TimeRange(-math.inf, math.inf), LabelTiming(), "follow")
            following.append(slot.filled(slot.admit(successor.entries), successor.origins[-1], successor.doubts))
            new = [other for other in new if other is not successor]
        elif action is Action.REPLACE and place is None and successor:
            answered = with_accepted(successor, tier.doubts)
            following.append(answered.renamed(tier.name))
            new = [other for other in new if other is not successor]
            keeps_any |= answered is not successor
    if not keeps_any:
        return run.after
    remarks = tuple(sorted({*run.after.remarks, *(old.remarks if run.has_same_input else ())}))
    recorded_grid = replace(
        run.after,
        tiers=(*inputs, *following),
        remarks=remarks,
        lookalikes=(*run.after.lookalikes, *old.lookalikes),
        renamed_voices={**run.after.renamed_voices, **old.renamed_voices},
    )
    for _, tiers in groupby(new, lambda tier: (tier.voice, run.analysis_of(tier))):
        recorded_grid = recorded_grid.with_added(list(tiers))
    return recorded_grid


def _are_same_result(old: RecordedTier, new: RecordedTier) -> bool:
    """Whether the runs that made two tiers found the same labels with the same numbers, in the same way."""

    def made(tier: RecordedTier) -> str:
        runs = [(origin.method, {**origin.settings, PITCH_FILE: ""}, origin.constants) for origin in tier.origins]
        return json.dumps([runs, tier.entries], sort_keys=True)  # as the record stores them

    return made(old) == made(new)


def _follows_unrecorded_result(tier: RecordedTier, old: RecordedGrid, run: NewRun) -> bool:
    """In a file with no record, a further tier of an analysis, such as `intoneme`, is known only by its place."""
    place = next(place for place, other in enumerate(old.tiers) if other is tier)
    previous = old.tiers[place - 1]
    return place > 0 and bool(run.analysis_of(previous)) and not previous.origins


def lost_tiers(old: RecordedGrid, new: RecordedGrid, unedited: Collection[str]) -> list[str]:
    """The names of the tiers of `old` that the user has changed or added, and that `new` lacks."""
    safe = {*checksums_of(new), *unedited}
    followed = {tier.name: tier for tier in new.tiers if len(tier.origins) > 1}

    def is_carried(tier: RecordedTier) -> bool:
        return tier.name in followed and tier.is_edited and not tier.corrections_not_in(followed[tier.name])

    return [tier.name for tier in old.tiers if tier_checksum(tier.tier) not in safe and not is_carried(tier)]
