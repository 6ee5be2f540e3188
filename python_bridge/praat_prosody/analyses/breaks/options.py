"""Options of the break index analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WordingOptions:
    """What boundaries and break indices read in the word tier"""

    word_cues: str = option(
        "all",
        "disfluencies: fillers, and broken and repeated words; all: also articles and the like, after which a pause "
        "is a hesitation; none: only the words' times",
        choices=("all", "disfluencies", "none"),
    )
    fillers: str | None = option(
        None,
        "how the word tier spells filled pauses, between commas (default: uh, um, euh, äh and others)",
        metavar="LIST",
    )
    punctuation: bool = option(False, "let the punctuation in the word tier speak for or against a break")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BreakOptions(WordingOptions):
    """Break indices"""

    breaks_method: str = option(
        "trees",
        "trees: the shipped model; kang: Kang et al.'s duration LDA from their published statistics",
        choices=("trees", "kang"),
    )
    breaks_model: Path | None = option(None, "a model from `train breaks`, in place of either method", metavar="FILE")
    break_index: str = option(
        "likeliest",
        "label the likeliest level, or Kang et al.'s weighted mean of the levels, rounded",
        choices=("likeliest", "weighted"),
    )
