"""Telling whether the input has changed, where runs and corrections go into the input TextGrid itself."""

from collections.abc import Collection

from ..analyses.registry import ANALYSES
from ..annotations.tier_finder import Annotation
from ..corrections.recorded_grid import RecordedGrid
from ..formats.tiers import Grid
from ..options import Options
from ..speech.loading import UNIT_KINDS
from .carrying import analysis_of
from .records import checksum, tier_checksum

INPUT_TIERS = "input tiers"


def input_tiers_checksum(grid: Grid | None, options: Options, used: Collection[str] = ()) -> str:
    """Of the tiers that a run has `used` or could use. Results, and the user's other tiers, do not count."""
    if grid is None:
        return checksum(b"")
    annotation = Annotation(grid, "", options.speaker)
    kinds = [*UNIT_KINDS.values(), *(kind for name in options.analyses for kind in ANALYSES[name].inputs.further_tiers)]
    chosen = {*used, *(value for name, value in vars(options).items() if name.endswith("_tier"))}
    tiers = [own.tier for own in RecordedGrid.of(grid, "The TextGrid").tiers if not analysis_of(own)]
    read = [tier for tier in tiers if tier.name in chosen or any(annotation.could_use(kind, tier) for kind in kinds)]
    return checksum("".join(map(tier_checksum, read)).encode())
