"""What every training run shares: its options, its cross-validation folds and its result.

In cross-validation, each recording is tested by a model that has seen nothing of its fold.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .. import progress
from ..annotations.break_labels import SCALES
from ..option_fields import option
from .measures import Confusion, Figures

Example = TypeVar("Example")
# A label with fewer examples than this gets a warning.
FEW_EXAMPLES = 20
# The trivial baseline takes a pause of this length for a break.
BASELINE_PAUSE = 0.05


@dataclass(frozen=True, kw_only=True)
class LabelOptions:
    """Labels"""

    tier: str | None = option(None, "the labelled tier, by name or number (default: found by name)", metavar="TIER")
    scale: str = option("auto", "the convention of the break labels", choices=("auto", *SCALES))


def assign_folds(groups: Sequence[str], count: int) -> list[int]:
    """The fold of each recording, given its group: a speaker, or its own name. A group stays in one fold."""
    places = {group: place for place, group in enumerate(sorted(set(groups)))}
    return [places[group] % max(count, 1) for group in groups]


def splits(examples: Sequence[Example], folds: Sequence[int]) -> Iterator[tuple[list[Example], list[Example]]]:
    """For each fold, the examples to learn from and those to test on. With one fold there is nothing to test."""
    if len(set(folds)) < 2:
        return
    for fold in progress.each(sorted(set(folds))):
        training = [example for example, its_fold in zip(examples, folds, strict=True) if its_fold != fold]
        held_out = [example for example, its_fold in zip(examples, folds, strict=True) if its_fold == fold]
        yield training, held_out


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
        """A warning for each label that has too few examples."""
        return [
            f'Warning: only {count} example(s) of "{label}", too few to learn or to test it reliably. '
            f"Label at least {FEW_EXAMPLES}."
            for label, count in self.counts.items()
            if count < FEW_EXAMPLES
        ]
