"""Carrying over what a results folder already holds of a recording: other speakers, other analyses, added tiers."""

from collections.abc import Collection
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ..analyses.registry import ANALYSES
from ..annotations.aligned_tiers import aligned_names
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import RecordedTier
from ..errors import ProsodyError
from ..formats.textgrid.files import read_textgrid
from ..pipeline import AnalysedSpeakers
from .job import Job
from .records import TEXTGRID_KEY, Record, checksum, tier_checksum


class Carried(NamedTuple):
    """The TextGrid to write, and the checksums of those of its tiers that are as a run made them."""

    recorded_grid: RecordedGrid
    made: list[str]
    loses_work: bool = False
    has_earlier_results: bool = False


def analysis_of(tier: RecordedTier) -> str | None:
    """The name of the analysis whose result a tier is."""
    if tier.origins:
        return tier.origins[-1].analysis
    shape = (tier.kind, tier.tier.is_interval)
    return next((n for n, own in ANALYSES.items() if shape in ((t.name, t.is_interval) for t in own.tiers)), None)


def with_earlier_results(job: Job, analysed: AnalysedSpeakers, last_run: Record, inputs: dict[str, str]) -> Carried:
    fresh, path = analysed.after, job.path_of(TEXTGRID_KEY)
    made = [tier_checksum(own.tier) for own in fresh.tiers]
    was_in_place = "textgrid" in last_run.paths
    is_same_sound = bool(last_run.sections) and last_run.sections[-1].inputs.get("sound") == inputs["sound"]
    if job.output.in_place:
        return Carried(fresh, made, has_earlier_results=is_same_sound and (was_in_place or not last_run.paths))
    if was_in_place or TEXTGRID_KEY not in last_run.outputs or not path.exists():
        return Carried(fresh, made, loses_work=path.exists())
    try:
        old = RecordedGrid.of(read_textgrid(path), str(path))
    except ProsodyError:
        return Carried(fresh, made, loses_work=True)
    # The first release noted only the whole file.
    is_as_written = not last_run.tiers and checksum(path) in (
        own.get(TEXTGRID_KEY) for own in (last_run.outputs, last_run.earlier)
    )
    ours = {tier_checksum(own.tier) for own in old.tiers} if is_as_written else set(last_run.tiers)
    recorded_grid = fresh
    if can_carry := is_same_sound and (old.source.start, old.source.end) == (fresh.source.start, fresh.source.end):
        is_same_input = last_run.sections[-1].inputs.get("textgrid") == inputs.get("textgrid")
        recorded_grid = _combined(analysed, old, ours, is_same_input)
    old_ones, new_ones = ({tier_checksum(own.tier) for own in one.tiers} for one in (old, recorded_grid))
    fresh_marks = {id(own.tier.marks) for own in fresh.tiers}
    made = [
        tier_checksum(own.tier)
        for own in recorded_grid.tiers
        if id(own.tier.marks) in fresh_marks or tier_checksum(own.tier) in ours
    ]
    return Carried(recorded_grid, made, bool(old_ones - new_ones - ours), can_carry)


def _combined(
    analysed: AnalysedSpeakers, old: RecordedGrid, ours: Collection[str], is_same_input: bool
) -> RecordedGrid:
    """The input's tiers, then the old file's in their order and under their names, then what is new.

    A tier that this run has made again takes the place of the old one.
    """
    fresh, count, ownership = analysed.after, len(analysed.before.tiers), Ownership(analysed.after.source)
    voices, analyses = [voice.recording.selection.voice for voice in analysed.voices], analysed.voices[0].outcomes
    given, new, following = list(fresh.tiers[:count]), list(fresh.tiers[count:]), []
    places, new_kinds, carries = (
        {tier.name: place for place, tier in enumerate(given)},
        {tier.kind for tier in new},
        False,
    )
    aligned = aligned_names(old.source)
    for tier in old.tiers:
        related = [other for other in old.tiers if analysis_of(other) == analysis_of(tier)]
        is_of_this_run = analysis_of(tier) in analyses or (tier.kind in new_kinds and tier.name not in places)
        owners = [voice for voice in voices if is_of_this_run and ownership.owns(voice, tier, related)]
        if tier.name in places:
            place = places[tier.name]
            # An earlier run may have filled or replaced a tier of the input.
            if is_same_input and tier.origins and not owners and tier.tier != analysed.before.tiers[place].tier:
                given[place], carries = tier, True
        elif owners:
            successor = next((own for own in new if own.kind == tier.kind and own.voice in owners), None)
            following += [successor.renamed(tier.name)] if successor else []
            new = [own for own in new if own is not successor]
        elif (
            analysis_of(tier)
            or tier_checksum(tier.tier) not in ours
            or _follows_results(tier, old)
            or tier.name in aligned
        ):
            following.append(tier)
            carries = True
    if not carries:
        return fresh
    remarks = tuple(sorted({*fresh.remarks, *(old.remarks if is_same_input else ())}))
    recorded_grid = replace(fresh, tiers=(*given, *following), remarks=remarks)
    for _, tiers in groupby(new, lambda tier: (tier.voice, analysis_of(tier))):
        recorded_grid = recorded_grid.with_added(list(tiers))
    return recorded_grid


def _follows_results(tier: RecordedTier, old: RecordedGrid) -> bool:
    """A further tier of an analysis, in a file with no record, is known only by its place among the others."""
    place = next(place for place, own in enumerate(old.tiers) if own is tier)
    return place > 0 and bool(analysis_of(before := old.tiers[place - 1])) and not before.origins
