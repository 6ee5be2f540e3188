"""The data of a fit: the trusted F0 frames, and the model constants that the user fixed."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, quantile
from ...speech.units import TIE, Speech
from .model import ALPHA
from .options import FujisakiOptions

# Fb is expected this far, in ln Hz, below the lowest trusted F0.
BASE_BELOW_LOWEST = 0.05
# The lowest F0 is this quantile, not the minimum, so that one creaky period does not set the baseline.
LOW_SHARE = 0.03
# The frames' weights are raised to this power, so that weak frames count still less.
WEIGHT_POWER = 1.5


class Spreads(NamedTuple):
    """The standard deviations that set how far refinement follows the frames, and how far it holds to its start."""

    frame: float  # of one frame's ln F0, widened because neighbouring frames err together
    base: float  # of ln Fb
    time: float  # of a command time, in seconds
    amplitude: float


# For a rough first estimate, such as the papers' methods or a user's hand give.
ROUGH_ESTIMATE = Spreads(frame=0.025, base=0.06, time=0.08, amplitude=0.4)


def lowest_log_f0(speech: Speech, share: float) -> float:
    """The ln F0 below which this share of the strong frames lie."""
    is_strong = speech.weights >= min(0.3, quantile(speech.weights[speech.weights > 0], 0.5))
    return quantile(np.log(speech.f0[is_strong]), share)


@dataclass(frozen=True)
class Target:
    """The contour to be fitted: the time in seconds, ln F0 and weight of each trusted frame."""

    times: FloatArray
    log_f0: FloatArray
    weights: FloatArray
    log_lowest: float  # the speaker's lowest ln F0, near which Fb is expected
    options: FujisakiOptions
    # What is known of alpha before refinement: its expected value and standard deviation.
    alpha: float = ALPHA
    alpha_spread: float = 0.5
    spreads: Spreads = ROUGH_ESTIMATE

    @classmethod
    def of(cls, speech: Speech, options: FujisakiOptions) -> "Target":
        """The frames of `speech` whose weight is above 0."""
        trusted = speech.weights > 0
        if options.base_from == "minimum":
            share = 0.0
        elif options.negative_accents:
            share = 0.15  # negative accent commands may take F0 below the baseline for longer
        else:
            share = LOW_SHARE
        weights = speech.weights[trusted] ** WEIGHT_POWER
        return cls(speech.times[trusted], np.log(speech.f0[trusted]), weights, lowest_log_f0(speech, share), options)

    @property
    def expected_base(self) -> float:
        """Fb in Hz, as fixed or as expected before fitting."""
        below = 0.0 if self.options.base_from == "minimum" else BASE_BELOW_LOWEST
        return self.options.base_frequency or float(np.exp(self.log_lowest - below))

    def between(self, start: float, end: float) -> "Target":
        """Only the frames from `start` up to `end`, in seconds. All else stays that of the whole."""
        span = slice(*np.searchsorted(self.times, [start - 2 * TIE, end - 2 * TIE]))
        return replace(self, times=self.times[span], log_f0=self.log_f0[span], weights=self.weights[span])
