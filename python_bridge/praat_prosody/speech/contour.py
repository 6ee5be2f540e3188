"""From tracked F0 to an intonation contour: microprosody, frame weights and interpolation.

These are the pre-processing steps of Hirose et al., section 3, with the weights of Mixdorff & Fujisaki, section 4.1.
"""

import numpy as np

from ..arrays import FloatArray, runs, smooth
from ..formats.signal import FRAME_STEP
from .units import SEMITONES_PER_LOG

# Steeper than this at the edge of voicing is the consonant's doing.
MICROPROSODY_SEMITONES_PER_S = 55.0


def reliability(periodicity: FloatArray, intensity: FloatArray) -> FloatArray:
    """The product of periodicity and loudness, each scaled to 0 to 1."""
    return np.clip((periodicity - 0.3) / 0.6, 0.05, 1.0) * np.clip((intensity + 42) / 34, 0.05, 1.0)


def frame_weights(f0: FloatArray, periodicity: FloatArray, intensity: FloatArray) -> FloatArray:
    """How far each frame can be trusted, 0 to 1: periodic, loud, and not a consonant's perturbation."""
    weights = np.where(f0 > 0, reliability(periodicity, intensity), 0.0)
    slopes = np.abs(np.diff(np.log(np.maximum(f0, 1.0)))) * SEMITONES_PER_LOG / FRAME_STEP
    for first, stop in runs(f0 > 0):
        weights[[first, stop - 1]] *= 0.5
        for depth in range(min(3, (stop - first - 1) // 3)):
            if slopes[first + depth] < MICROPROSODY_SEMITONES_PER_S:
                break
            weights[first + depth] = 0.0
        # A fast movement into the end of voicing may be intonation, so only a sudden kink goes.
        if stop - first > 3 and slopes[stop - 2] > MICROPROSODY_SEMITONES_PER_S + 1.5 * slopes[stop - 3]:
            weights[stop - 1] = 0.0
    return weights


def interpolate(f0: FloatArray, weights: FloatArray) -> FloatArray:
    """ln F0 at every frame: a short weighted average where F0 is trusted, and straight lines in between."""
    trusted = np.flatnonzero(weights > 0)
    if len(trusted) == 0:
        return np.zeros(len(f0))
    averaged = smooth(np.log(np.maximum(f0, 1.0)) * weights, 3)[trusted] / smooth(weights, 3)[trusted]
    return np.interp(np.arange(len(f0)), trusted, averaged)
