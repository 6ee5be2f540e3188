"""What a training run gives."""

from dataclasses import dataclass, field
from typing import Any

from .measures import Confusion, Figures

FEW_EXAMPLES = 20
# The trivial baseline takes a pause of this length for a break.
BASELINE_PAUSE = 0.05


@dataclass
class Trained:
    """A model as JSON, with the number of examples of each label. `figures` has a row for it and one per baseline."""

    model: dict[str, Any]
    counts: dict[str, int]
    remarks: list[str] = field(default_factory=list)
    figures: dict[str, Figures] = field(default_factory=dict)
    confusion: Confusion | None = None

    @property
    def warnings(self) -> list[str]:
        return [
            f'Warning: only {count} example(s) of "{label}", too few to learn or to test it reliably. '
            f"Label at least {FEW_EXAMPLES}."
            for label, count in self.counts.items()
            if count < FEW_EXAMPLES
        ]
