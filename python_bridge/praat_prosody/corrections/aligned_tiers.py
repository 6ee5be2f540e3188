"""Putting an alignment into the user's TextGrid: which aligned tiers are filled, replaced or added."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from ..annotations.aligned_tiers import AlignedSet, latest_set
from ..annotations.tier_finder import folded
from ..formats.tiers import Grid, Mark, Segment, Tier, TimeRange
from ..prepare.alignment.passages import AlignedSpeech
from ..prepare.alignment.reporting import REMARK_PREFIX, doubts_of
from ..prepare.alignment.text.languages import Language
from ..prepare.alignment.tiers import marks_of
from .recorded_grid import RecordedGrid
from .recorded_tier import RecordedTier


def input_tiers(grid: Grid) -> list[Tier]:
    """The tiers in which the aligner may look for a transcript: all but recorded results, the record and the doubts.

    A damaged record raises a FormatError.
    """
    return [recorded.tier for recorded in RecordedGrid.of(grid, "The TextGrid").tiers if not recorded.origins]


def target_set(grid: Grid, speaker: str, kinds: Sequence[str], span: Segment, existing: str) -> AlignedSet:
    """The set of tiers that a speaker's alignment goes into. `existing` is the option --existing-tiers.

    That is the speaker's last set if it is to be replaced, or to be filled and still empty in `span`. Otherwise it
    is a new one, with the first number that leaves the names of these `kinds` free.
    """
    last = latest_set(grid, speaker)
    tiers = [last.tier(grid, kind) for kind in kinds] if last else []
    names = [tier.name for tier in grid.tiers]
    # Of two tiers with one name, either may be the user's own.
    if last and all(tier and names.count(tier.name) == 1 for tier in tiers) and existing in ("fill", "replace"):
        scope = TimeRange(span.start, span.end)
        is_free = not any(scope.overlaps(m.start, m.end) for tier in tiers if tier for m in tier.labelled)
        if is_free or existing == "replace":
            return last
    taken = {folded(tier.name) for tier in grid.tiers}
    sets = (AlignedSet(speaker, f"-{number}" if number > 1 else "") for number in count(1))
    return next(candidate for candidate in sets if not any(folded(candidate.name(kind)) in taken for kind in kinds))


def with_alignment(
    recorded_grid: RecordedGrid,
    target: AlignedSet,
    kinds: Sequence[str],
    speech: AlignedSpeech,
    language: Language,
    span: Segment,
) -> RecordedGrid:
    """The TextGrid with the labels of `speech` in the target's tiers, in place of any that reach into `span`.

    Missing tiers are added. The speaker's alignment doubts in `span` are replaced too.
    """
    grid = recorded_grid.source
    marks = marks_of(speech, language)
    scope = TimeRange(span.start, span.end)

    def is_outside(mark: Mark) -> bool:
        return not span.start <= mark.start < span.end

    for kind in kinds:
        name = target.name(kind)
        old = next((recorded for recorded in recorded_grid.tiers if recorded.name == name), None)
        kept = (
            [mark for mark in old.tier.marks if mark.text and not scope.overlaps(mark.start, mark.end)] if old else []
        )
        tier = Tier(name, True, (*kept, *marks[kind])).fitted(grid.start, grid.end)
        if old:
            kept_doubts = tuple(filter(is_outside, old.doubts))
            recorded_grid = recorded_grid.with_tier(old, RecordedTier(tier, doubts=kept_doubts))
        else:
            recorded_grid = replace(recorded_grid, tiers=(*recorded_grid.tiers, RecordedTier(tier)))
    speaker_prefix = f"{REMARK_PREFIX}{target.speaker}: " if target.speaker else REMARK_PREFIX
    remarks = [mark for mark in recorded_grid.remarks if is_outside(mark) or not mark.text.startswith(speaker_prefix)]
    # With no word tier of ours, a name with a space makes each doubt a remark about no one tier.
    word_tier_name = target.name("words") if kinds[0] == "words" else " "
    doubts = doubts_of(speech, target.speaker, word_tier_name)
    return replace(recorded_grid, remarks=tuple(sorted({*remarks, *doubts})), snapshots=())
