"""Options of the prominence analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...errors import OptionError
from ...option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ProminenceOptions:
    """Prominence"""

    prominence_cues: str = option(
        "all",
        "all: pitch, duration, energy, and whether a word is a function word; acoustic: without the last",
        choices=("all", "acoustic"),
    )
    function_words: Path | None = option(
        None, "your own table of function words, in place of the shipped ones", metavar="FILE"
    )
    prominence_model: Path | None = option(None, "a model from `train prominence`", metavar="FILE")

    def check(self) -> None:
        """Raise OptionError for options that contradict each other."""
        if self.function_words and self.prominence_cues == "acoustic":
            raise OptionError("--prominence-cues acoustic reads no function words. Leave out it or --function-words.")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AccentLabelOptions:
    """Prominence labels"""

    accent_labels: str | None = option(
        None,
        "the labels that mark an accented word, between commas (default: those with a star, or high numbers, or any)",
        metavar="LIST",
    )
