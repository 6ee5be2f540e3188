"""Telling the user of corrections that the TextGrid holds and the tables do not."""

from collections.abc import Iterator, Mapping, Sequence

from ..annotations.speakers import VoiceIdentity
from ..formats.tiers import Tier, TimeRange
from .recorded_grid import Ownership, RecordedGrid
from .recorded_tier import RecordedTier, middle


def unread_corrections(
    recorded_grid: RecordedGrid, kinds: Sequence[Tier], voice: VoiceIdentity, scope: TimeRange, read: Sequence[Tier]
) -> Iterator[str]:
    """A doubt for each of the voice's tiers of these kinds that has corrections in `scope` which the `read` lack."""
    ownership = Ownership(recorded_grid.source)
    lookalikes = [tier for tier in recorded_grid.lookalikes if tier.is_of_kind(kinds)]
    read_tiers = {tier.kind: tier for tier in recorded_grid.tiers if any(tier.tier is other for other in read)}
    for tier in (*recorded_grid.of_kinds(kinds), *lookalikes):
        other = read_tiers.get(tier.kind)
        if tier is other or not tier.origins or not tier.is_edited or not ownership.owns(voice, tier):
            continue
        count = sum(scope.holds(middle(mark)) for mark in tier.corrections_not_in(other))
        if not count:
            continue
        if any(tier is lookalike for lookalike in lookalikes):
            yield (
                f'Tier "{tier.name}" looks like a copy of "{tier.kind}" with {count} changed label(s), but was not '
                f'read. If those are corrections, rename it to "{tier.kind}-checked".'
            )
        elif other:
            yield (
                f'Tier "{tier.name}" has {count} correction(s) that are not in these results, which come from '
                f'"{other.name}". To use them, remove "{other.name}", and read the tiers with To Tables, '
                "--existing-tiers keep or --resume."
            )
        else:
            yield f'Tier "{tier.name}" has {count} correction(s) that are not in these results, since it was not read.'


def untabulated_corrections(
    recorded_grid: RecordedGrid, analysis: str, kinds: Sequence[Tier], voice: VoiceIdentity
) -> Iterator[str]:
    """A notice for each corrected tier that an analysis made besides those of its `kinds`, such as `intoneme`."""
    ownership = Ownership(recorded_grid.source)
    for tier in recorded_grid.tiers:
        is_further = tier.origins and tier.origins[-1].analysis == analysis and not tier.is_of_kind(kinds)
        if is_further and tier.is_edited and ownership.owns(voice, tier):
            yield f'Your {tier.edit_count} correction(s) in tier "{tier.name}" stay there, but no table shows them.'


def missing_tiers(
    recorded_grid: RecordedGrid, kinds: Sequence[Tier], voice: VoiceIdentity, present: Mapping[str, RecordedTier]
) -> Iterator[str]:
    """A doubt for each kind of tier that the voice had by the record, and that is not among those `present`."""
    ownership = Ownership(recorded_grid.source)
    gone = {
        record.kind: record
        for record in recorded_grid.missing
        if record.is_of_kind(kinds) and record.kind not in present and ownership.owns(voice, record)
    }
    for record in gone.values():
        new_names = [tier.name for tier in recorded_grid.new_tiers if tier.is_interval == record.tier.is_interval]
        listing = " or ".join(f'"{name}"' for name in new_names) or "it"
        yield (
            f'The tier "{record.name}" is gone, so any corrections in it are not in these results. If you renamed it, '
            f"give {listing} that name back."
        )
