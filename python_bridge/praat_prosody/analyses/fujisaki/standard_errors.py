"""How exactly F0 fixes each command, from the curvature of the fit around its optimum."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ...speech.units import TIE
from .model import CommandSet
from .refine import CONSTANTS, STRETCH, LeastSquaresProblem
from .target import Target

# Neighbouring frames err together: about this many count as one.
FRAMES_PER_ERROR = 6.0
# Even a contour that lies on the model is not measured more exactly than this, in ln Hz.
LEAST_FRAME_ERROR = 0.008
# What is known without the contour, as standard deviations of a time in seconds and of a size.
PRIOR_TIME_SPREAD, PRIOR_SIZE_SPREAD = 0.15, 0.2
# The commands this many seconds around a stretch are free too, since they can stand in for those inside it.
_SURROUNDINGS = 2.0


class StandardErrors(NamedTuple):
    """One value per phrase command (T0, Ap) or per accent command (T1, T2, Aa), in seconds or ln Hz."""

    t0: FloatArray
    ap: FloatArray
    t1: FloatArray
    t2: FloatArray
    aa: FloatArray


def standard_errors(commands: CommandSet, target: Target) -> StandardErrors:
    """The standard error of each command time and size, by Laplace's approximation, before calibration.

    All else is free: the other commands, and the constants that no option fixes. A long recording is taken stretch by
    stretch, and its constants are known well enough to count as fixed.
    """
    t0 = np.array([phrase.onset for phrase in commands.phrases])
    t1 = np.array([accent.onset for accent in commands.accents])
    errors = StandardErrors(*(np.zeros(len(onsets)) for onsets in (t0, t0, t1, t1, t1)))
    first, last = float(target.times[0]), float(target.times[-1])
    edges = [-np.inf, *np.arange(first + STRETCH, last - STRETCH / 2 - TIE, STRETCH).tolist(), np.inf]
    residuals = commands.log_f0(target.times) - target.log_f0
    for start, end in pairwise(edges):
        window = [start - _SURROUNDINGS, end + _SURROUNDINGS]
        phrases, accents, frames = (slice(*np.searchsorted(times, window)) for times in (t0, t1, target.times))
        near = replace(commands, phrases=commands.phrases[phrases], accents=commands.accents[accents])
        found = _errors_in_stretch(near, target, frames, residuals[frames], free_constants=len(edges) == 2)

        # Keep the errors of the commands that begin in the stretch itself.
        inside = (t0[phrases] >= start) & (t0[phrases] < end)
        errors.t0[phrases][inside] = found.t0[inside]
        errors.ap[phrases][inside] = found.ap[inside]
        inside = (t1[accents] >= start) & (t1[accents] < end)
        errors.t1[accents][inside] = found.t1[inside]
        errors.t2[accents][inside] = found.t2[inside]
        errors.aa[accents][inside] = found.aa[inside]
    return errors


def _errors_in_stretch(
    commands: CommandSet, target: Target, frames: slice, residuals: FloatArray, *, free_constants: bool
) -> StandardErrors:
    """The standard errors of these commands from these `frames` of the target, whose `residuals` are in ln Hz."""
    weights = target.weights[frames]
    if len(weights) == 0:
        # One frame of next to no weight leaves only the priors.
        frames, weights, residuals = slice(1), np.full(1, 1e-9), np.zeros(1)
    part = replace(target, times=target.times[frames], log_f0=target.log_f0[frames], weights=weights)
    constants = [float(np.log(commands.base_frequency)), commands.alpha, commands.beta]
    problem = LeastSquaresProblem(commands, part, part.log_f0, constants, free_constants)
    variance = FRAMES_PER_ERROR * (np.mean(weights * residuals**2) + LEAST_FRAME_ERROR**2)
    jacobian = problem.evaluate(problem.start)[1] * np.sqrt(weights / variance)
    prior_precision = np.where(problem.is_linear, PRIOR_SIZE_SPREAD, PRIOR_TIME_SPREAD) ** -2.0
    is_free = problem.low[CONSTANTS] < problem.high[CONSTANTS]
    prior_precision[CONSTANTS] = np.where(is_free, problem.precision[CONSTANTS], 1e12)
    covariance = np.linalg.inv(jacobian @ jacobian.T + np.diag(prior_precision))
    return StandardErrors(*problem.split(np.sqrt(np.diag(covariance))))
