"""Options of `train`."""

from dataclasses import dataclass

from ..declare import option
from ..formats.break_labels import SCALES

# The first is the default: the one that measures best.
METHODS = {
    "breaks": ("trees-lexical", "trees", "kang", "kang-lda", "kang-parametric"),
    "boundaries": ("cues",),
    "ipo": ("network", "polynomial"),
}


@dataclass(frozen=True, kw_only=True)
class TrainOptions:
    """Training"""

    tier: str | None = option(None, "the labelled tier, by name or number (default: found by name)", metavar="TIER")
    method: str | None = option(
        None,
        "; ".join(f"{task}: {', '.join(names)}" for task, names in METHODS.items()) + " (default: the first)",
        metavar="M",
    )
    scale: str = option("auto", "the convention of the break labels", choices=("auto", *SCALES))
    folds: int = option(5, "how many cross-validation folds; 0 for none", between=(0, 100), metavar="N")
    degree: int = option(3, "the degree of the polynomial classifier; the paper has 5", between=(1, 5), metavar="N")
    overwrite: bool = option(False, "replace the output file even if it is not a model")
