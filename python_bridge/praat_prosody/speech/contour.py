"""From tracked F0 to an intonation contour: microprosody, frame weights and interpolation.

These are the pre-processing steps of Hirose et al., section 3, with the weights of Mixdorff & Fujisaki, section 4.1.
"""

import numpy as np

from ..arrays import FloatArray, Seconds, runs, smooth, span_means
from ..formats.audio.signal import FRAME_STEP
from .units import SEMITONES_PER_LOG, Speech

# An F0 slope steeper than this at the edge of voicing is caused by the consonant.
MICROPROSODY_SEMITONES_PER_S = 55.0
# A step of the smoothed contour costs as much as missing by as far a frame whose squared weight is this.
_STIFFNESS = 0.5
# The speaker's local F0 level is the mean over this many frames, or 10 s.
_LEVEL_FRAMES = 1001


def reliability(periodicity: FloatArray, intensity: FloatArray) -> FloatArray:
    """The product of periodicity and intensity (dB relative to loud vowels), each scaled to 0.05 to 1."""
    return np.clip((periodicity - 0.3) / 0.6, 0.05, 1.0) * np.clip((intensity + 42) / 34, 0.05, 1.0)


def frame_weights(f0: FloatArray, periodicity: FloatArray, intensity: FloatArray) -> FloatArray:
    """How far each frame's F0 (in Hz) can be trusted, from 0 to 1.

    The weight is the frame's `reliability`, halved at the edges of voicing. It is 0 in unvoiced frames and in
    microprosody, where a consonant perturbs F0.
    """
    weights = np.where(f0 > 0, reliability(periodicity, intensity), 0.0)
    slopes = np.abs(np.diff(np.log(np.maximum(f0, 1.0)))) * SEMITONES_PER_LOG / FRAME_STEP
    for first, stop in runs(f0 > 0):
        weights[[first, stop - 1]] *= 0.5
        # Up to three frames after the onset of voicing are dropped, for as long as F0 moves steeply.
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


def smoothed(f0: FloatArray, weights: FloatArray) -> FloatArray:
    """ln F0 at every frame: the line that stays closest to the frames, by their weights, and yet moves least.

    This is Whittaker's smoother with first differences. It follows clear frames closely and crosses gaps in straight
    lines. Unlike in `interpolate`, a faint frame at the edge of a gap hardly pulls the line.
    """
    trusted = np.flatnonzero(weights > 0)
    if len(trusted) == 0:
        return np.zeros(len(f0))
    pulls = weights[trusted].astype(float) ** 2
    links = (_STIFFNESS / np.diff(trusted)).tolist()
    # The equations are tridiagonal. Going forward, each frame takes in the pull and the sum of all before it.
    totals, sums = pulls.tolist(), (pulls * np.log(f0[trusted])).tolist()
    for i, link in enumerate(links):
        passed = link / (link + totals[i])
        totals[i + 1] += passed * totals[i]
        sums[i + 1] += passed * sums[i]
    line = [sums[-1] / totals[-1]]
    for i in reversed(range(len(links))):
        line.append((sums[i] + links[i] * line[-1]) / (totals[i] + links[i]))
    return np.interp(np.arange(len(f0)), trusted, line[::-1])


def contour_of(f0: FloatArray, weights: FloatArray, pitch_method: str) -> FloatArray:
    """`Speech.log_f0` for a tracker's F0. Only the combined tracker's weights fade with its doubt about the voicing."""
    return smoothed(f0, weights) if pitch_method == "combined" else interpolate(f0, weights)


def relative_f0(speech: Speech) -> FloatArray:
    """F0 at each frame, in semitones from the speaker's mean over the surrounding 10 s."""
    return speech.semitones - local_mean(speech.semitones, speech.weights)


def local_mean(values: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted mean over the 10 s around each frame."""
    frames = np.arange(len(weights))
    return span_means(values, weights + 1e-7, frames - _LEVEL_FRAMES // 2, frames + _LEVEL_FRAMES // 2)


def f0_ascii_text(speech: Speech, start: Seconds, end: Seconds) -> str:
    """The measured F0 from `start` to `end` as the text of Mixdorff's .f0_ascii format.

    There is a row per 10 ms: F0 in Hz, voiced 0 or 1, energy 0 to 1, degree of voicing. That degree is 0 where F0 is
    disputed, so that programs which weight by it pass over the frame. Rows outside `speech` are 0.
    """
    frames = np.arange(max(round((end - start) / FRAME_STEP), 1)) - round((speech.start - start) / FRAME_STEP)
    inside = (frames >= 0) & (frames < len(speech.times))
    columns = np.column_stack(
        [speech.f0, speech.voiced, 10 ** (np.minimum(speech.intensity, 0) / 20), speech.periodicity * ~speech.disputed]
    )
    rows = columns[np.clip(frames, 0, len(columns) - 1)] * inside[:, None]
    return "".join(" ".join(f"{value:.6f}" for value in row) + "\n" for row in rows.tolist())
