"""Phrase boundaries from the low-passed F0 contour, checked by partial analysis-by-synthesis: Sakurai & Hirose.

The paper gives no frame step. Its threshold and equation 1 make sense only as change of ln F0 per 10 ms frame. It also
leaves the filter's corner and the window's alignment open. A causal filter with its corner at 2 Hz and a window that
starts at the frame reproduce equation 1 in `calibrate`; other readings are off by 0.03 to 0.3 s.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import FloatArray, Seconds
from ...formats.audio.signal import FRAME_STEP
from ...speech.units import Speech
from ..fujisaki.result import AccentCommand, CommandSet, PhraseCommand, times_with_phrase_command
from .boundary import Boundary

ORDER = 3
CORNER_HZ = 2.0
WINDOW_FRAMES = 30
THRESHOLD = 7e-3
PEAK_SEARCH_FRAMES = (20, 40)
# The paper leaves pauses longer than this to be found from their length.
RESPIRATORY_PAUSE = 0.5
# The derivative peak that counts as full strength: that of a phrase command of about 0.6.
FULL_PEAK = 0.03


@dataclass(frozen=True)
class ContourEvent:
    """The start of a rise in the low-passed contour (the paper's ET), and the steepest slope near it (DP)."""

    time: Seconds
    derivative_peak: float  # ln F0 per frame


def lowpass_boundaries(speech: Speech, *, sensitivity: float = 0.5, corner_hz: float = CORNER_HZ) -> list[Boundary]:
    """Sakurai & Hirose, section 2: the inner boundaries, each with its time in seconds and a strength from 0 to 1.

    Sensitivity 0.5 is the paper's threshold; 1 halves it, and 0 doubles it. Respiratory pauses are boundaries as such.
    """
    voiced = speech.times[speech.weights > 0]
    slope = derivative(low_pass(speech.log_f0, corner_hz))
    events = find_events(speech.times, slope, threshold=THRESHOLD * 4 ** (0.5 - sensitivity))
    pauses = [p for p in speech.pauses if p.duration > RESPIRATORY_PAUSE and voiced[0] < p.start and p.end < voiced[-1]]
    found = [Boundary(pause.start, 1.0) for pause in pauses]
    for event in events:
        time = boundary_time(event)
        is_inside_speech = voiced[0] + 0.2 < time < voiced[-1] - 0.2
        if is_inside_speech and not any(pause.start - 0.2 < time < pause.end + 0.2 for pause in pauses):
            found.append(Boundary(time, min(event.derivative_peak / FULL_PEAK, 1.0)))
    return sorted(found, key=lambda boundary: boundary.time)


def confirmed_boundaries(speech: Speech, boundaries: Sequence[Boundary]) -> list[Boundary]:
    """Section 4: those of `boundaries` that lie at a respiratory pause, or at which F0 calls for a phrase command."""
    breaths = {pause.start for pause in speech.pauses if pause.duration > RESPIRATORY_PAUSE}
    others = [boundary.time for boundary in boundaries if boundary.time not in breaths]
    confirmed = breaths | set(times_with_phrase_command(speech, others))
    return [boundary for boundary in boundaries if boundary.time in confirmed]


def low_pass(log_f0: FloatArray, corner_hz: float = CORNER_HZ) -> FloatArray:
    """Section 2.2: a third-order Butterworth filter, at rest at the first value."""
    from scipy.signal import butter, lfilter

    return log_f0[0] + lfilter(*butter(ORDER, corner_hz, fs=1 / FRAME_STEP), log_f0 - log_f0[0])


def derivative(contour: FloatArray) -> FloatArray:
    """Section 2.1: the slope, per frame, of the least-squares line through three frames."""
    return np.gradient(contour) if len(contour) > 1 else np.zeros(1)


def find_events(times: FloatArray, slope: FloatArray, *, threshold: float = THRESHOLD) -> list[ContourEvent]:
    """Section 2.3, event 3: the mean slope over 300 ms comes to exceed the threshold."""
    mean = np.convolve(slope, np.ones(WINDOW_FRAMES) / WINDOW_FRAMES)[WINDOW_FRAMES - 1 :]
    before, after = PEAK_SEARCH_FRAMES
    return [
        ContourEvent(float(times[i]), float(slope[max(i - before, 0) : i + after].max()))
        for i in 1 + np.flatnonzero((mean[1:] > threshold) & (mean[:-1] <= threshold))
    ]


def boundary_time(event: ContourEvent) -> Seconds:
    """Equation 1: B = ET + 4.77 DP - 0.0564."""
    return event.time + 4.77 * event.derivative_peak - 5.64e-2


def calibrate() -> tuple[float, float]:
    """The slope and intercept of equation 1 for our filter, found as in section 2.3.

    The contours have a boundary at 1.5 s, whose phrase command and next accent command both vary from 0.1 to 0.6.
    """
    times, points = FRAME_STEP * np.arange(400), []
    for magnitude in np.linspace(0.1, 0.6, 6):
        for amplitude in np.linspace(0.1, 0.6, 6):
            phrases = (PhraseCommand(-0.1, 0.5), PhraseCommand(1.42, magnitude))
            accents = (AccentCommand(0.2, 0.55, 0.35), AccentCommand(0.7, 1.1, 0.3), AccentCommand(1.56, 2, amplitude))
            events = find_events(times, derivative(low_pass(CommandSet(100, phrases, accents).log_f0(times))))
            points += [(event.derivative_peak, 1.5 - event.time) for event in events if event.time > 1.15][:1]
    peaks, lags = np.array(points).T
    slope, intercept = np.polyfit(peaks, lags, 1)
    return float(slope), float(intercept)
