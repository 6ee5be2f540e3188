"""What a training run gives, and the cross-validation that all tasks share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ...evaluation.measures import Confusion, Figures

FEW_EXAMPLES = 20
BASELINE_PAUSE = 0.05
Example = TypeVar("Example")
Model = TypeVar("Model")


@dataclass
class Lesson:
    """`figures` has a row for the model and one per baseline."""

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


def held_out(
    examples: Sequence[Example], folds: Sequence[int], fit: Callable[[list[Example]], Model]
) -> Iterator[tuple[int, Model]]:
    """Each example's index with a model that has seen nothing of its fold."""
    for fold in sorted(set(folds)) if len(set(folds)) > 1 else ():
        model = fit([example for example, own in zip(examples, folds, strict=True) if own != fold])
        yield from ((i, model) for i, own in enumerate(folds) if own == fold)
