"""First estimates from the contour's derivative: Hirose et al., section 3."""

from itertools import pairwise

import numpy as np

from ....arrays import FloatArray
from ....formats.audio.signal import FRAME_STEP
from ..model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand, phrase_response
from ..target import Target

# The paper gives neither the length of its cubic pieces nor its thresholds; these are ours.
PIECE = 0.15  # seconds
SMALLEST_SLOPE = 0.45  # ln Hz per second
SMALLEST_PHRASE = 0.12  # Ap
CLOSEST_PHRASES = 0.6  # seconds


def estimate_commands(target: Target) -> CommandSet:
    """Hirose et al., section 3: rough commands for `refine`, with times in seconds and amplitudes in ln Hz.

    Accent commands come from the peaks and valleys of the derivative, then phrase commands from what remains.
    """
    alpha, beta = target.options.alpha or ALPHA, target.options.beta or BETA
    # A gap longer than 1/alpha is a pause and is not interpolated.
    cuts = np.flatnonzero(np.diff(target.times) > 1 / alpha) + 1
    stretches = [
        _smooth_contour(times, log_f0)
        for times, log_f0 in zip(np.split(target.times, cuts), np.split(target.log_f0, cuts), strict=True)
    ]
    accents = tuple(a for times, _, slope in stretches for a in accents_from_slope(times, slope, beta=beta))
    times = np.concatenate([frames for frames, _, _ in stretches])
    contour = np.concatenate([smoothed for _, smoothed, _ in stretches])
    residual = contour - CommandSet(target.expected_base, (), accents).log_f0(times)
    return CommandSet(target.expected_base, tuple(phrases_from_residual(times, residual, alpha=alpha)), accents)


def _smooth_contour(times: FloatArray, log_f0: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Every frame of a stretch, with its piecewise cubic ln F0 and that curve's derivative."""
    from scipy.interpolate import PchipInterpolator, splev, splrep

    frames = times[0] + FRAME_STEP * np.arange(round((times[-1] - times[0]) / FRAME_STEP) + 1)
    if len(times) < 5:
        return frames, np.interp(frames, times, log_f0), np.zeros(len(frames))
    filled = PchipInterpolator(times, log_f0)(frames)
    knots = np.linspace(frames[0], frames[-1], max(round((frames[-1] - frames[0]) / PIECE), 1) + 1)[1:-1]
    spline = splrep(frames, filled, t=knots, task=-1)
    return frames, splev(frames, spline), splev(frames, spline, der=1)


def accents_from_slope(times: FloatArray, slope: FloatArray, *, beta: float = BETA) -> list[AccentCommand]:
    """Accent commands from the derivative of ln F0, in ln Hz per second, at `times`.

    A peak of the slope comes 1/beta after an onset and a valley 1/beta after a reset; its height is Aa beta / e.
    A second peak with no valley before it starts a command that follows the first at once.
    """
    size = np.pad(np.abs(slope), 1)
    extremes = np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]) & (size[1:-1] > SMALLEST_SLOPE))
    # Each switch is a time and the step in amplitude there: up at a peak, down at a valley.
    switches = [(float(times[i]) - 1 / beta, float(slope[i]) * np.e / beta) for i in extremes]
    # An early fall with no rise before it ends a command that began before the voice.
    if switches and switches[0][1] < 0 and switches[0][0] < times[0] + 0.3:
        switches.insert(0, (float(times[0]) - 2 / beta, -switches[0][1]))
    accents, level = [], 0.0
    for (onset, rise), (offset, after) in pairwise([*switches, (float(times[-1]), 0.0)]):
        if rise > 0:
            amplitude = level + (rise if after >= 0 else (rise - after) / 2)
            accents.append(AccentCommand(onset, offset, min(amplitude, 1.0), beta))
        level = accents[-1].amplitude if rise > 0 and after > 0 else 0.0
    return accents


def phrases_from_residual(times: FloatArray, residual: FloatArray, *, alpha: float = ALPHA) -> list[PhraseCommand]:
    """Phrase commands from what Fb and the accent commands leave of ln F0 at `times`.

    From left to right, a command is put 1/alpha before each peak, and taken away before the next is sought.
    """
    residual = residual.copy()
    phrases: list[PhraseCommand] = []
    reach = round(0.5 / alpha / FRAME_STEP)
    # A ripple is no peak: it would be sized from a real rise after it, and crowd that out. A peak is Ap alpha / e high.
    lowest_peak = SMALLEST_PHRASE * alpha / np.e / 2
    for i in range(len(times)):
        near = slice(*np.searchsorted(times, [times[i] - reach * FRAME_STEP, times[i] + reach * FRAME_STEP]))
        onset = float(times[i]) - 1 / alpha
        is_peak = residual[i] >= max(residual[near].max(), lowest_peak)
        if is_peak and (not phrases or onset > phrases[-1].onset + CLOSEST_PHRASES):
            span = slice(*np.searchsorted(times, [onset, onset + 3 / alpha]))
            response = phrase_response(times[span] - onset, alpha=alpha)
            # The paper's successive approximation of the magnitude converges to this least-squares value.
            magnitude = float(response @ residual[span] / (response @ response))
            if magnitude > SMALLEST_PHRASE:
                phrases.append(PhraseCommand(onset, magnitude, alpha))
                tail = slice(span.start, int(np.searchsorted(times, onset + 20 / alpha)))
                residual[tail] -= magnitude * phrase_response(times[tail] - onset, alpha=alpha)
    return phrases
