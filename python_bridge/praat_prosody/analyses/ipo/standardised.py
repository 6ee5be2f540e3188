"""The standardised contour: every movement at its standard size, on a declination line."""

from collections.abc import Sequence

import numpy as np

from ...arrays import FloatArray
from ...speech.units import TIE, Speech
from .close_copy import Lines, stretches
from .inventory import Inventory, Movement


def declination(duration: float) -> float:
    """The IPO rule for the slope, in semitones per second, of a phrase of this length."""
    return -11 / (duration + 1.5) if duration <= 5 else -8.5 / duration


def standardised_contour(movements: Sequence[Movement], speech: Speech, inventory: Inventory) -> list[Lines]:
    """One set of lines per stretch, at the speaker's mean level there.

    F0 stays between the low declination line and one standard's largest excursion above it, as in the IPO model.
    """
    top = max((abs(standard.size) for standard in inventory.moving), default=0.0)
    starts, contours = [movement.start for movement in movements], []
    for span in stretches(speech):
        frames = speech.frames(span.start, span.end)
        if not speech.weights[frames].any():
            continue
        inside = movements[slice(*np.searchsorted(starts, [span.start - TIE, span.end - TIE]))]
        moves = [(m, s.size) for m in inside if (s := inventory.get(m.label)) is not None and s.size]
        level = -moves[0][1] if moves and moves[0][1] < 0 else 0.0
        points = {span.start: level}
        for movement, size in moves:
            points[movement.start] = level
            level = float(np.clip(level + size, min(level + size / 3, 0.0), max(top, level + size / 3)))
            points[movement.end] = level
        points.setdefault(span.end, level)
        times: FloatArray = np.array(sorted(points))
        levels = np.array([points[t] for t in times.tolist()]) + declination(span.duration) * (times - span.start)
        error = speech.semitones[frames] - np.interp(speech.times[frames], times, levels)
        contours.append(Lines(times, levels + np.average(error, weights=speech.weights[frames])))
    return contours
