"""What a fit aims at: the trusted F0 frames, and the model constants that the user fixed."""

from dataclasses import dataclass

import numpy as np

from ...arrays import FloatArray, quantile
from ...speech.units import TIE, Speech
from .options import FujisakiOptions

# Fb is expected this far, in ln Hz, below the lowest trusted F0, with this standard deviation.
BASE_BELOW_LOWEST = 0.06
BASE_SPREAD = 0.06
WEIGHT_POWER = 1.5


@dataclass(frozen=True)
class Target:
    times: FloatArray
    log_f0: FloatArray
    weights: FloatArray
    log_lowest: float
    options: FujisakiOptions

    @classmethod
    def of(cls, speech: Speech, options: FujisakiOptions) -> "Target":
        trusted = speech.weights > 0
        log_f0, weights = np.log(speech.f0[trusted]), speech.weights[trusted]
        # The third percentile, not the minimum, so that one creaky period does not set the baseline.
        # Negative accent commands may take F0 below the baseline for longer.
        strong = log_f0[weights >= min(0.3, quantile(weights, 0.5))]
        lowest = quantile(strong, 0.15 if options.negative_accents else 0.03)
        return cls(speech.times[trusted], log_f0, weights**WEIGHT_POWER, lowest, options)

    @property
    def expected_base(self) -> float:
        """Fb in Hz, as fixed or as expected before fitting."""
        return self.options.base_frequency or float(np.exp(self.log_lowest - BASE_BELOW_LOWEST))

    def between(self, start: float, end: float) -> "Target":
        span = slice(*np.searchsorted(self.times, [start - 2 * TIE, end - 2 * TIE]))
        return Target(self.times[span], self.log_f0[span], self.weights[span], self.log_lowest, self.options)
