"""Reporting the phrase boundaries: the sentences of the methods paragraph, and the panels of a figure."""

from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import BLUE, ORANGE, Curve, Panel, Text, contour_curves, pitch_panel
from ..references import SAKURAI_HIROSE
from ..whisper_cues import whisper_sentence
from .options import BoundaryOptions

_TREES = "by boosted decision trees that weigh pauses, final lengthening, creak and F0 against the speech around"
_METHODS = {
    "cues": _TREES,
    "whisper": _TREES,
    "lowpass": f"by the method of {SAKURAI_HIROSE}, as rises of the low-pass filtered F0 contour, and at long pauses",
    "lowpass-abs": f"by the method of {SAKURAI_HIROSE}, as rises of the low-pass filtered F0 contour that their "
    "partial analysis-by-synthesis confirmed, and at long pauses",
}


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the phrase boundaries."""
    return f"Phrase boundaries were found {use.choose(_METHODS)}.{whisper_sentence(use)}"


def panels(recording: Recording, options: BoundaryOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """One panel: the boundaries with their strengths, over F0 and its low-passed contour."""
    pitch = pitch_panel(recording.speech, span, contour_curves(outcome.contours["filtered"](), span, BLUE))
    height = pitch.high - pitch.low
    pitch.high += 0.12 * height
    for time, _, strength in outcome.tiers[0].marks:
        if span.start <= time <= span.end:
            pitch.curves.append(Curve([time, time], [pitch.low, pitch.high - 0.16 * height], ORANGE, 1.5, "dashed"))
            pitch.texts.append(Text(time, pitch.high - 0.08 * height, strength, ORANGE))
    return [pitch]
