"""The close copy over F0, and the movements."""

from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import Outcome
from ..drawing import ORANGE, Panel, contour_curves, pitch_panel, tier_panel
from .close_copy import SHORTEST_MELODY_PAUSE
from .options import IpoOptions


def panels(recording: Recording, options: IpoOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    speech = recording.speech
    pauses = [pause.start + pause.duration / 2 for pause in speech.pauses if pause.duration >= SHORTEST_MELODY_PAUSE]
    curves = contour_curves(outcome.contours["close-copy"](), span, ORANGE, cuts=pauses)
    return [pitch_panel(speech, span, curves), tier_panel("IPO", outcome.tiers[0], span)]
