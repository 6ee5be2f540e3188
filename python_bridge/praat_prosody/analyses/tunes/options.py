"""Options of the tunes."""

from dataclasses import dataclass
from pathlib import Path

from ...errors import OptionError
from ...option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TuneOptions:
    """Tunes"""

    tunes: int | None = option(None, "group the contours into this many kinds", between=(2, 20), metavar="N")
    tunes_model: Path | None = option(None, "a model from `train tunes`, or from an earlier grouping", metavar="FILE")
    tunes_tier: str | None = option(
        None, "give each labelled interval of this tier a tune (default: the whole recording)", metavar="TIER"
    )

    def check(self) -> None:
        """Raise OptionError for options that contradict each other, or that would have no effect."""
        if self.tunes and self.tunes_model:
            raise OptionError("--tunes finds kinds, and --tunes-model has its own. Give one of the two.")
