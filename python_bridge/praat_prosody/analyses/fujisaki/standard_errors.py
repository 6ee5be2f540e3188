"""How exactly F0 fixes each command's size and times: the curvature of the fit around its optimum."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ...speech.units import TIE
from .least_squares import Problem
from .model import CommandSet
from .refine import STRETCH
from .target import Target

# Neighbouring frames err together: about this many count as one.
FRAMES_PER_ERROR = 6.0
# Even a contour that lies on the model is not measured more exactly than this, in ln Hz.
LEAST_FRAME_ERROR = 0.008
# What is known without the contour, as standard deviations of a time in seconds and of a size.
PRIOR_TIME_SPREAD, PRIOR_SIZE_SPREAD = 0.15, 0.2
# The commands this many seconds around a stretch are free too, since they can stand in for its own.
_SURROUNDINGS = 2.0


class StandardErrors(NamedTuple):
    """One value per phrase command, or per accent command."""

    t0: FloatArray
    ap: FloatArray
    t1: FloatArray
    t2: FloatArray
    aa: FloatArray


def standard_errors(commands: CommandSet, target: Target) -> StandardErrors:
    """By Laplace's approximation, with all else free: the other commands, and the constants that no option fixes.

    The constants of a long recording are known well enough to count as fixed.
    """
    onsets = [np.array([own.onset for own in kind]) for kind in (commands.phrases, commands.accents)]
    kinds = (0, 0, 1, 1, 1)
    errors = StandardErrors(*(np.zeros(len(onsets[kind])) for kind in kinds))
    first, last = float(target.times[0]), float(target.times[-1])
    edges = [-np.inf, *np.arange(first + STRETCH, last - STRETCH / 2 - TIE, STRETCH).tolist(), np.inf]
    residuals = commands.log_f0(target.times) - target.log_f0
    for start, end in pairwise(edges):
        near = [slice(*np.searchsorted(own, [start - _SURROUNDINGS, end + _SURROUNDINGS])) for own in onsets]
        frames = slice(*np.searchsorted(target.times, [start - _SURROUNDINGS, end + _SURROUNDINGS]))
        part = replace(commands, phrases=commands.phrases[near[0]], accents=commands.accents[near[1]])
        found = _of_stretch(part, target, frames, residuals[frames], free_constants=len(edges) == 2)
        for column, values, kind in zip(errors, found, kinds, strict=True):
            is_own = (onsets[kind][near[kind]] >= start) & (onsets[kind][near[kind]] < end)
            column[near[kind]][is_own] = values[is_own]
    return errors


def _of_stretch(
    commands: CommandSet, target: Target, frames: slice, residuals: FloatArray, *, free_constants: bool
) -> list[FloatArray]:
    weights = target.weights[frames]
    if len(weights) == 0:
        frames, weights, residuals = slice(1), np.full(1, 1e-9), np.zeros(1)
    part = replace(target, times=target.times[frames], log_f0=target.log_f0[frames], weights=weights)
    constants = [float(np.log(commands.base_frequency)), commands.alpha, commands.beta]
    problem = Problem(commands, part, part.log_f0, constants, free_constants)
    variance = FRAMES_PER_ERROR * (np.mean(weights * residuals**2) + LEAST_FRAME_ERROR**2)
    jacobian = problem.evaluate(problem.start)[1] * np.sqrt(weights / variance)
    prior = np.where(problem.is_linear, PRIOR_SIZE_SPREAD, PRIOR_TIME_SPREAD) ** -2.0
    prior[:3] = np.where(problem.low[:3] < problem.high[:3], problem.pull[:3], 1e12)
    return problem.split(np.sqrt(np.diag(np.linalg.inv(jacobian @ jacobian.T + np.diag(prior)))))
