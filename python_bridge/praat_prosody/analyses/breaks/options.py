"""Options of the break index analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...option_fields import option
from ..wording import WordingOptions


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BreakOptions(WordingOptions):
    """Break indices"""

    breaks_method: str = option(
        "trees",
        "trees: the shipped model; kang: Kang et al.'s duration LDA from their published statistics; "
        "whisper: the shipped model or yours, combined with where Whisper would punctuate",
        choices=("trees", "kang", "whisper"),
    )
    breaks_model: Path | None = option(None, "a model from `train breaks`, in place of trees or kang", metavar="FILE")
    break_index: str = option(
        "likeliest",
        "label the likeliest level, or Kang et al.'s weighted mean of the levels, rounded",
        choices=("likeliest", "weighted"),
    )
