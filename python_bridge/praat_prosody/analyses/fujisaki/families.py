"""The search over the speaker's constants: one family of hypotheses for each alpha, and what their scores say."""

import numpy as np

from ...arrays import FloatArray
from .hypotheses import Hypotheses
from .model import ALPHA
from .target import BASE_SPREAD, Target

ALPHAS = (1.7, 2.25, ALPHA, 4.0)
# Of ln alpha between speakers, around that of `ALPHA`.
ALPHA_LOG_SPREAD = 0.3
# A phrase component peaks 1/alpha after its command, and speech resumes a little before that peak. At alpha 3 this
# lies between the 0.2 s of Hirose et al.'s Table 1 and the 1/alpha of their first estimate.
LEAD_IN_TIME_CONSTANTS = 0.75
# Standard deviations of that lead in seconds: between speakers, and of one that was given.
LEAD_SPREAD, GIVEN_LEAD_SPREAD = 0.07, 0.02
# The `misfit` of a contour that the model describes but for its microprosody.
CLOSE_MISFIT = 0.5
MISFIT_POWER = 3.0


def alphas_of(target: Target) -> FloatArray:
    return np.array([target.options.alpha] if target.options.alpha else ALPHAS)


def first_hypotheses(target: Target) -> Hypotheses:
    options, alphas = target.options, alphas_of(target)
    is_given = options.phrase_lead is not None
    leads = np.full(len(alphas), options.phrase_lead) if is_given else LEAD_IN_TIME_CONSTANTS / alphas
    variances = np.full(len(alphas), (GIVEN_LEAD_SPREAD if is_given else LEAD_SPREAD) ** 2)
    base_spread = 0.0 if options.base_frequency else BASE_SPREAD
    return Hypotheses.before_speech(alphas, leads, variances, np.log(target.expected_base), base_spread)


def doubt_of(misfit: float) -> float:
    """By how much the evidence for an alpha is discounted.

    Where the model describes a contour only loosely, the scores of the alphas differ by chance, and widely between
    one speaker's recordings. Then alpha should stay near its usual value, so that amplitudes stay comparable.
    """
    return max(misfit / CLOSE_MISFIT, 1.0) ** MISFIT_POWER


def believed_alpha(alphas: FloatArray, scores: FloatArray, misfit: float) -> float:
    """The posterior mean, given the best score of each family."""
    price = (scores - scores.min()) / doubt_of(misfit) + 0.5 * (np.log(alphas / ALPHA) / ALPHA_LOG_SPREAD) ** 2
    return float(np.exp(np.average(np.log(alphas), weights=np.exp(price.min() - price))))
