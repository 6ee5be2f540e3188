"""Options of the boundary analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...errors import OptionError
from ...option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BoundaryOptions:
    """Phrase boundaries"""

    boundaries_method: str = option(
        "cues",
        "cues: a model of pauses, lengthening, F0 and energy; lowpass: Sakurai & Hirose; lowpass-abs: the same, "
        "checked by partial analysis-by-synthesis",
        choices=("cues", "lowpass", "lowpass-abs"),
    )
    sensitivity: float = option(0.5, "higher finds more, and weaker, boundaries", between=(0, 1), metavar="X")
    boundaries_model: Path | None = option(None, "a model from `train boundaries`, for method cues", metavar="FILE")

    def check(self) -> None:
        if self.boundaries_model and self.boundaries_method != "cues":
            raise OptionError(f"--boundaries-method {self.boundaries_method} takes no model. Leave one of the two out.")
