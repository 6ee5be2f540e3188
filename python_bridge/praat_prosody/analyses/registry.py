"""The analyses that there are."""

import importlib

from ..corrections.recorded_tier import RecordedTier
from .contract import Analysis

# Scripts address tiers by number, and tiers come in this order. So a new analysis goes last.
FOLDERS = (
    "boundaries",
    "fujisaki",
    "breaks",
    "ipo",
    "prominence",
    "tones",
    "measures",
    "tunes",
)
ANALYSES: dict[str, Analysis] = {
    name: importlib.import_module(f"{__package__}.{name}.analysis").ANALYSIS for name in FOLDERS
}


def analysis_of(tier: RecordedTier) -> str | None:
    """The name of the analysis whose result a tier is: by its record, or else by its name. None for any other tier."""
    if tier.origins:
        return tier.origins[-1].analysis
    return next((name for name, analysis in ANALYSES.items() if tier.is_of_kind(analysis.tiers)), None)
