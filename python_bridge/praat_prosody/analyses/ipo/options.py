"""Options of the IPO analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...option_fields import option

SHIPPED_INVENTORIES = ("german", "dutch")
# The first is the default: the one that measures best.
TRAINING_METHODS = ("network", "polynomial")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IpoOptions:
    """IPO pitch movements"""

    ipo_method: str = option(
        "network",
        "network: an HMM over a neural network; polynomial: Brindöpke et al.'s HMM over a polynomial classifier; "
        "stylisation: the close copy's lines matched to the inventory",
        choices=("network", "polynomial", "stylisation"),
    )
    ipo_model: Path | None = option(None, "a model from `train ipo`, in place of any method", metavar="FILE")
    ipo_inventory: str = option(
        "german", "german, dutch, or the file of another inventory", metavar="NAME", presets=SHIPPED_INVENTORIES
    )
    ipo_grammar: str = option(
        "bigram", "which movements may follow which: as often as in training, or any", choices=("bigram", "none")
    )
    ipo_check: str = option(
        "contour",
        "contour: drop movements that cannot be heard, and add a missed last one; none: as in the paper",
        choices=("contour", "none"),
    )
    close_copy_tolerance: float = option(
        1.0, "how far the close copy may depart from F0, in semitones", between=(0.1, 6), metavar="ST"
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IpoTrainingOptions:
    """Training for IPO movements"""

    degree: int = option(3, "the degree of the polynomial classifier; the paper has 5", between=(1, 5), metavar="N")
    plain_polynomial: bool = option(False, "fit it as the paper does, with no squashing of the features and no ridge")
    duration_variants: int = option(
        2, "HMMs per label, for different lengths; the paper has up to 4", between=(1, 4), metavar="N"
    )
