"""Reporting the automatic tones: the sentences of the methods paragraph, and the panels of a figure."""

from dataclasses import replace

from ...annotations.tones import dialect_title
from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import GREY, Panel, tier_panel
from .analysis import DOUBTFUL_CONFIDENCE
from .options import AutoToneOptions

# § What a methods paragraph says of the automatic tones.


def methods_text(use: MethodUse) -> str:
    dialect = dialect_title(use.method.removeprefix("rules of "))
    labeller = "a trained logistic model" if use.method == "trained" else f"a table of rules ({dialect})"
    return (
        "Pitch accents on the prominent words, and edge tones at the major breaks, were labelled automatically: a "
        f"neural network classed the shape of the contour, and {labeller} gave it a name."
    )


# § The automatic tones as a tier. A label that deserves a look is grey.


def panels(recording: Recording, options: AutoToneOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    rows = outcome.tables["tones"].records() if outcome.tables else []
    doubtful = {
        row["time"] for row in rows if isinstance(own := row["confidence"], float) and own < DOUBTFUL_CONFIDENCE
    }
    drawn = [tier_panel("auto", tier, span) for tier in outcome.tiers]
    for panel in drawn:
        panel.texts = [replace(text, colour=GREY) if text.x in doubtful else text for text in panel.texts]
    return drawn
