"""Taking back our last change to a TextGrid. What the user has done elsewhere since then stays."""

import zlib
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from ..errors import TierError
from ..formats.tiers import Mark, Segment, Tier
from .record_format import Snapshot
from .recorded_grid import OVERLAP, RecordedGrid
from .recorded_tier import SAME_TIME, RecordedTier
from .slots import empty_tier


class Restored(NamedTuple):
    """A TextGrid after Restore tiers, and the `names` of the tiers that changed.

    If the user had edited what was taken back, the record now holds those edits, and it `is_reversible`.
    """

    recorded_grid: RecordedGrid
    names: list[str]
    is_reversible: bool


def with_snapshots(before: RecordedGrid, after: RecordedGrid) -> RecordedGrid:
    """`after`, with the snapshots that lead back to `before`. A run leaves each tier in its place, and adds new ones
    last.
    """
    whole, snapshots = Segment(after.source.start, after.source.end), []
    for old, new in zip_longest(before.tiers, after.tiers):
        if old is None:
            snapshots.append(Snapshot(empty_tier(new.tier, whole), whole, False, _checksum(new.tier, whole)))
        elif old != new:
            window = _changed_part(old, new)
            snapshots.append(Snapshot(_part(old, window), window, True, _checksum(new.tier, window)))
    return replace(after, snapshots=tuple(snapshots)) if snapshots else after


def restore(recorded_grid: RecordedGrid, file_name: str) -> Restored:
    """Put back what the snapshots hold. Raises TierError if there are none, or if a tier that they need is gone."""
    if not recorded_grid.snapshots:
        raise TierError(
            f"{file_name} has nothing to restore. Only the last Align interval, Analyse selection or Refit in the "
            "editor can be taken back, and only once."
        )
    whole, undone, names, is_edited = Segment(recorded_grid.source.start, recorded_grid.source.end), [], [], False
    for before, window, existed, after in recorded_grid.snapshots:
        shape = (before.name, before.tier.is_interval)
        now = next((tier for tier in recorded_grid.tiers[::-1] if (tier.name, tier.tier.is_interval) == shape), None)
        if now is None and existed and window != whole:
            raise TierError(f'{file_name} has no tier "{before.name}" any more. Give that tier its name back first.')
        if now is None and not existed:
            continue
        # In a tier whose labels we left as they were, the user's later edits are no part of our change.
        is_relabelled = not existed or _checksum(before.tier, window) != after
        if now is not None and _checksum(now.tier, window) != after:
            is_edited |= is_relabelled
            before = before if is_relabelled else replace(before, tier=_part(now, window).tier)
        back = _put_back(now or empty_tier(before.tier, whole), before, window) if existed else None
        tiers = [back if tier is now else tier for tier in recorded_grid.tiers]
        if now is None:
            tiers.append(back)
        recorded_grid = replace(recorded_grid, tiers=tuple(filter(None, tiers)))
        left = _part(now, window) if now else empty_tier(before.tier, whole)
        undone.append(Snapshot(left, window, now is not None, _checksum(back.tier, window) if back else 0))
        if is_relabelled:
            names.append(before.name)
    has_results = is_edited or any(tier.origins for tier in recorded_grid.tiers)
    remarks = tuple(mark for mark in recorded_grid.remarks if has_results or not mark.text.startswith(OVERLAP))
    return Restored(
        replace(recorded_grid, remarks=remarks, snapshots=tuple(undone) if is_edited else ()), names, is_edited
    )


def _marks(tier: Tier) -> list[Mark]:
    return [mark for mark in tier.marks if mark.text or not tier.is_interval]


def _changed_part(old: RecordedTier, new: RecordedTier) -> Segment:
    """The time from the first to the last label, entry or doubt in which two states of a tier differ."""

    def contents(tier: RecordedTier) -> set[tuple[Mark, object]]:
        plain = {(mark, None) for mark in (*_marks(tier.tier), *tier.doubts)}
        return {*plain, *((entry.mark, (entry.serial, repr(entry.values))) for entry in tier.entries)}

    marks = [mark for mark, _ in contents(old) ^ contents(new)] or [Mark(old.tier.start, old.tier.start, "")]
    return Segment(min(mark.start for mark in marks), max(mark.end for mark in marks))


def _is_in(mark: Mark, window: Segment) -> bool:
    return window.start - SAME_TIME <= mark.start and mark.end <= window.end + SAME_TIME


def _part(tier: RecordedTier, window: Segment) -> RecordedTier:
    """What a tier has in `window`. An interval that the user has drawn out over its edge is in it too."""
    marks = [mark for mark in _marks(tier.tier) if _reaches_into(mark, window)]
    return RecordedTier(
        replace(tier.tier, marks=tuple(marks)),
        tier.origins,
        tuple(entry for entry in tier.entries if _is_in(entry.mark, window)),
        tuple(doubt for doubt in tier.doubts if _is_in(doubt, window)),
        tier.recorded_kind,
    )


def _reaches_into(mark: Mark, window: Segment) -> bool:
    return _is_in(mark, window) or (mark.start < window.end - SAME_TIME and mark.end > window.start + SAME_TIME)


def _put_back(now: RecordedTier, before: RecordedTier, window: Segment) -> RecordedTier:
    """The tier as it is `now`, but inside `window` as it was `before`."""
    marks = (*(mark for mark in _marks(now.tier) if not _reaches_into(mark, window)), *before.tier.marks)
    serials = {origin.serial for origin in before.origins}
    outside = [entry for entry in now.entries if not _is_in(entry.mark, window) and entry.serial in serials]
    return RecordedTier(
        replace(now.tier, marks=marks).fitted(now.tier.start, now.tier.end),
        before.origins,
        tuple(sorted([*outside, *before.entries], key=lambda entry: entry.mark.start)),
        tuple(sorted([*(doubt for doubt in now.doubts if not _is_in(doubt, window)), *before.doubts])),
        now.recorded_kind or before.recorded_kind,
    )


def _checksum(tier: Tier, window: Segment) -> int:
    marks = [(round(m.start, 5), round(m.end, 5), m.text) for m in _marks(tier) if _reaches_into(m, window)]
    return zlib.crc32(ascii(marks).encode())
