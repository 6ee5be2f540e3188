"""Reporting the automatic tones: the sentences of the methods paragraph, and the panels of a figure."""

from dataclasses import replace

from ...annotations.tones import dialect_title
from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import GREY, Panel, tier_panel
from .analysis import DOUBTFUL_CONFIDENCE
from .options import AutoToneOptions


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the automatic tones."""
    dialect = dialect_title(use.method.removeprefix("rules of "))
    labeller = "a trained logistic model" if use.method == "trained" else f"a table of rules ({dialect})"
    return (
        "Pitch accents on the prominent words, and edge tones at the major breaks, were labelled automatically: a "
        f"neural network classed the shape of the contour, and {labeller} gave it a name."
    )


def panels(recording: Recording, options: AutoToneOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """The automatic tones as a tier. A label with low confidence is grey."""
    rows = outcome.tables["tones"].records() if outcome.tables else []
    confidences = [(row["time"], row["confidence"]) for row in rows]
    doubtful = {time for time, value in confidences if isinstance(value, float) and value < DOUBTFUL_CONFIDENCE}
    drawn = [tier_panel("auto", tier, span) for tier in outcome.tiers]
    for panel in drawn:
        panel.texts = [replace(text, colour=GREY) if text.x in doubtful else text for text in panel.texts]
    return drawn
