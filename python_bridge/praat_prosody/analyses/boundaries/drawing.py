"""The boundaries with their strengths, over F0 and its low-passed contour."""

from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import Outcome
from ..drawing import BLUE, ORANGE, Curve, Panel, Text, contour_curves, pitch_panel
from .options import BoundaryOptions


def panels(recording: Recording, options: BoundaryOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    pitch = pitch_panel(recording.speech, span, contour_curves(outcome.contours["filtered"](), span, BLUE))
    height = pitch.high - pitch.low
    pitch.high += 0.12 * height
    for time, _, strength in outcome.tiers[0].marks:
        if span.start <= time <= span.end:
            pitch.curves.append(Curve([time, time], [pitch.low, pitch.high - 0.16 * height], ORANGE, 1.5, "dashed"))
            pitch.texts.append(Text(time, pitch.high - 0.08 * height, strength, ORANGE))
    return [pitch]
