"""Options of the boundary analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...errors import OptionError
from ...option_fields import option
from ..wording import WordingOptions


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BoundaryOptions(WordingOptions):
    """Phrase boundaries"""

    boundaries_method: str = option(
        "cues",
        "cues: a model of pauses, lengthening, F0 and energy; lowpass: Sakurai & Hirose; lowpass-abs: the same, "
        "checked by partial analysis-by-synthesis; whisper: cues, combined with where Whisper would punctuate",
        choices=("cues", "lowpass", "lowpass-abs", "whisper"),
    )
    sensitivity: float = option(0.5, "higher finds more, and weaker, boundaries", between=(0, 1), metavar="X")
    lowpass_corner: float = option(
        2.0,
        "the filter's corner: the passband edge of Sakurai & Hirose's Table 1, or 7 as in their text",
        between=(0.5, 20),
        metavar="HZ",
    )
    boundaries_model: Path | None = option(None, "a model from `train boundaries`, for cues or whisper", metavar="FILE")

    def check(self) -> None:
        """Refuse a model for a method that takes none."""
        if self.boundaries_model and self.boundaries_method.startswith("lowpass"):
            raise OptionError(f"--boundaries-method {self.boundaries_method} takes no model. Leave one of the two out.")
