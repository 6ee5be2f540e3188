"""Putting an alignment into the user's TextGrid: which aligned tiers are filled, replaced or added."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from ..annotations.aligned_tiers import ALIGNED_KINDS, AlignedSet, latest_set
from ..annotations.tier_finder import folded
from ..formats.tiers import Grid, Mark, Segment, Tier, TimeRange
from ..prepare.alignment.passages import AlignedSpeech
from ..prepare.alignment.reporting import REMARK, doubts_of
from ..prepare.alignment.text.languages import Language
from ..prepare.alignment.tiers import marks_of
from .recorded_grid import RecordedGrid
from .recorded_tier import RecordedTier


def target_set(grid: Grid, speaker: str, kinds: Sequence[str], span: Segment, existing: str) -> AlignedSet:
    """The speaker's last aligned tiers, if they are to be replaced or are still empty in `span`; or else new ones."""
    last = latest_set(grid, speaker)
    tiers = [last.tier(grid, kind) for kind in kinds] if last else []
    if last and all(tiers) and existing in ("fill", "replace"):
        scope = TimeRange(span.start, span.end)
        is_free = not any(scope.overlaps(m.start, m.end) for tier in tiers if tier for m in tier.labelled)
        if is_free or existing == "replace":
            return last
    taken = {folded(tier.name) for tier in grid.tiers}
    sets = (AlignedSet(speaker, f"-{number}" if number > 1 else "") for number in count(1))
    return next(own for own in sets if not any(folded(own.name(kind)) in taken for kind in kinds))


def with_alignment(
    recorded_grid: RecordedGrid,
    target: AlignedSet,
    kinds: Sequence[str],
    speech: AlignedSpeech,
    language: Language,
    span: Segment,
) -> RecordedGrid:
    """With the labels of `speech` in the target's tiers, in place of any that reach into `span`."""
    grid, marks, scope = recorded_grid.source, marks_of(speech.words, language), TimeRange(span.start, span.end)

    def is_outside(mark: Mark) -> bool:
        return not span.start <= mark.start < span.end

    for kind in (kind for kind in ALIGNED_KINDS if kind in kinds):
        name = target.name(kind)
        old = next((own for own in recorded_grid.tiers if own.name == name), None)
        kept = [mark for mark in old.tier.marks if mark.text and not scope.overlaps(*mark[:2])] if old else []
        tier = Tier(name, True, (*kept, *marks[kind])).fitted(grid.start, grid.end)
        if old:
            recorded_grid = recorded_grid.with_tier(
                old, RecordedTier(tier, doubts=tuple(filter(is_outside, old.doubts)))
            )
        else:
            recorded_grid = replace(recorded_grid, tiers=(*recorded_grid.tiers, RecordedTier(tier)))
    own_remark = f"{REMARK}{target.speaker}: " if target.speaker else REMARK
    remarks = [mark for mark in recorded_grid.remarks if is_outside(mark) or not mark.text.startswith(own_remark)]
    doubts = doubts_of(speech, target.speaker, target.name(kinds[0]) if kinds[0] == "words" else " ")
    return replace(recorded_grid, remarks=tuple(sorted({*remarks, *doubts})), snapshots=())
