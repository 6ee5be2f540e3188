"""Stylised contours: the close copy, and the standardised contour.

The close copy is the fewest straight lines, in semitones, that sound like the measured contour. The standardised
contour has every movement at its standard size, on a declination line.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import FloatArray, IntArray, Seconds, windows
from ...speech.pauses import speech_stretches
from ...speech.units import TIE, Speech
from .inventory import Inventory, Movement

# A glide of T seconds is heard as a movement above this over T squared, in semitones per second.
GLISSANDO = 0.32
GLISSANDO_BEFORE_PAUSE = 0.16
LONGEST_LINE_FRAMES = 300
_BLOCK = 500


@dataclass(frozen=True)
class Lines:
    """The turning points of one stretch of speech, in semitones re 1 Hz."""

    times: FloatArray
    semitones: FloatArray


def close_copy(speech: Speech, *, tolerance: float = 1.0) -> list[Lines]:
    """The close copy of 't Hart, Collier & Cohen (1990): for every stretch with voice, lines in seconds and semitones.

    The default `tolerance`, 1 semitone, is the glissando threshold over a long syllable (0.32 s): a smaller departure
    is not heard as a movement. Weak frames are less audible and may depart further.
    """
    copies = []
    for span in speech_stretches(speech):
        trusted = speech.trusted_frames(span.start, span.end)
        if len(trusted) > 1:
            times, values, weights = (
                speech.times[trusted],
                _without_microprosody(speech, trusted),
                speech.weights[trusted],
            )
            allowed = tolerance / np.sqrt(np.maximum(weights, 0.1))
            points = turning_points(times, values, weights, allowed)
            copies.append(Lines(times[points], _best_levels(times, values, weights, points, allowed)))
    return copies


def is_audible(semitones: float, duration: Seconds, *, before_pause: bool = False) -> bool:
    """Whether a glide is above the glissando threshold."""
    return abs(semitones) / duration > (GLISSANDO_BEFORE_PAUSE if before_pause else GLISSANDO) / duration**2


def _without_microprosody(speech: Speech, frames: IntArray) -> FloatArray:
    """F0 of these frames in semitones, without the dips and spikes of consonants, which are not heard as melody.

    A running median keeps slopes as they are but blunts peaks, so it applies only where the frames are weak.
    """
    values, loudness = speech.semitones[frames], speech.intensity[frames]
    weak = np.clip((windows(loudness, 15).max(axis=1) - loudness - 2) / 4, 0, 1)
    return values + weak * (np.median(windows(values, 11), axis=1) - values)


def turning_points(times: FloatArray, values: FloatArray, weights: FloatArray, tolerance: FloatArray) -> IntArray:
    """The fewest frames whose connecting lines stay within `tolerance` of all others; of such sets, the closest.

    This is a shortest path over all admissible lines, so it is optimal, unlike removing points one by one.
    """
    count = len(times)
    reach = min(count - 1, LONGEST_LINE_FRAMES)
    # For each frame: the cost of the best path to it, and the turning point before it on that path.
    cost, before = np.full(count + reach, np.inf), np.zeros(count + reach, int)
    cost[0] = 0.0
    # One line must cost more than the error of any admissible path.
    line_price = 1.0 + float(weights @ tolerance**2)
    for block in range(0, count - 1, _BLOCK):
        first = np.arange(block, min(block + _BLOCK, count - 1))[:, None]
        last = np.minimum(first + np.arange(1, reach + 1), count - 1)
        dt, dy, weight = times[last] - times[first], values[last] - values[first], weights[last]
        slope = dy / dt
        # A line is admissible if it passes within the tolerance of every frame up to its end.
        least_slope = np.maximum.accumulate((dy - tolerance[last]) / dt, axis=1)
        greatest_slope = np.minimum.accumulate((dy + tolerance[last]) / dt, axis=1)
        admissible = (slope >= least_slope) & (slope <= greatest_slope)
        # The running sums that give each line's weighted squared error.
        yy, ty, tt = (np.cumsum(weight * product, axis=1) for product in (dy * dy, dt * dy, dt * dt))
        prices = np.where(admissible, line_price + yy - 2 * slope * ty + slope**2 * tt, np.inf)
        for i, row in enumerate(prices, block):
            reached, ahead = cost[i] + row, slice(i + 1, i + 1 + reach)
            before[ahead][reached < cost[ahead]] = i
            np.minimum(cost[ahead], reached, out=cost[ahead])
    points = [count - 1]
    while points[-1] > 0:
        points.append(int(before[points[-1]]))
    return np.array(points[::-1])


def _best_levels(
    times: FloatArray, values: FloatArray, weights: FloatArray, points: IntArray, allowed: FloatArray
) -> FloatArray:
    """Move the turning points towards their least-squares levels, as far as the tolerance allows."""
    knots, levels = times[points], values[points]
    # For each frame: the line that it lies on, and how far along that line, from 0 to 1.
    line = np.minimum(np.searchsorted(knots, times, side="right") - 1, len(knots) - 2)
    share = (times - knots[line]) / np.diff(knots)[line]

    def per_point(x: FloatArray, power: int = 1) -> FloatArray:
        """For each turning point, the sum of `x` over the frames of its two lines, weighted by their nearness to it."""
        ends = np.concatenate([line, line + 1])
        return np.bincount(ends, np.concatenate([x * (1 - share) ** power, x * share**power])).astype(float)

    mass = per_point(weights, 2)
    # Every other point at a time: those share no line, so each step is exact and can be bounded by itself.
    for sweep in range(6):
        error = values - np.interp(times, knots, levels)
        moving = np.arange(len(knots)) % 2 == sweep % 2
        # For each frame: the end of its line that moves now, and how much of that move reaches the frame.
        moving_end = np.where(moving[line], line, line + 1)
        influence = np.maximum(np.where(moving[line], 1 - share, share), 1e-9)
        low, high = np.full(len(knots), -np.inf), np.full(len(knots), np.inf)
        np.maximum.at(low, moving_end, np.minimum(error - allowed, 0) / influence)
        np.minimum.at(high, moving_end, np.maximum(error + allowed, 0) / influence)
        levels = levels + moving * np.clip(per_point(weights * error) / mass, low, high)
    return levels


def declination(duration: float) -> float:
    """The IPO rule for the slope, in semitones per second, of a phrase of this length."""
    return -11 / (duration + 1.5) if duration <= 5 else -8.5 / duration


def standardised_contour(movements: Sequence[Movement], speech: Speech, inventory: Inventory) -> list[Lines]:
    """The standardised contour: one set of lines per stretch with voice, at the speaker's mean level there.

    F0 stays between the low declination line and one standard's largest excursion above it, as in the IPO model.
    """
    top = max((abs(standard.size) for standard in inventory.moving), default=0.0)
    starts, contours = [movement.start for movement in movements], []
    for span in speech_stretches(speech):
        frames = speech.frames(span.start, span.end)
        if not speech.weights[frames].any():
            continue
        inside = movements[slice(*np.searchsorted(starts, [span.start - TIE, span.end - TIE]))]
        moves = []
        for movement in inside:
            standard = inventory.get(movement.label)
            if standard is not None and standard.size:
                moves.append((movement, standard.size))
        # The level is in semitones above the low declination line. A stretch whose first movement falls starts high.
        level = -moves[0][1] if moves and moves[0][1] < 0 else 0.0
        points = {span.start: level}
        for movement, size in moves:
            points[movement.start] = level
            # A movement keeps at least a third of its size, even if that takes it beyond the usual range.
            level = float(np.clip(level + size, min(level + size / 3, 0.0), max(top, level + size / 3)))
            points[movement.end] = level
        points.setdefault(span.end, level)
        times: FloatArray = np.array(sorted(points))
        levels = np.array([points[t] for t in times.tolist()]) + declination(span.duration) * (times - span.start)
        error = speech.semitones[frames] - np.interp(speech.times[frames], times, levels)
        contours.append(Lines(times, levels + np.average(error, weights=speech.weights[frames])))
    return contours
