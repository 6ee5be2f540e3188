"""Options that the training of all analyses shares."""

from dataclasses import dataclass

from ..formats.break_labels import SCALES
from ..option_fields import option


@dataclass(frozen=True, kw_only=True)
class LabelOptions:
    """Labels"""

    tier: str | None = option(None, "the labelled tier, by name or number (default: found by name)", metavar="TIER")
    scale: str = option("auto", "the convention of the break labels", choices=("auto", *SCALES))
