"""Options of the boundary analysis."""

from dataclasses import dataclass
from pathlib import Path

from ..declare import option


@dataclass(frozen=True, kw_only=True)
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
