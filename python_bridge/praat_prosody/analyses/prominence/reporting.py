"""Reporting prominence: the sentences of the methods paragraph, and the panels of a figure."""

from ...annotations.accents import ACCENTED_FROM
from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import GREY, LIGHT, ORANGE, Curve, Panel
from .options import ProminenceOptions


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of prominence."""
    unit = "syllable" if "of syllables" in use.details else "word"
    cues = "its F0, duration and energy"
    if "with function words" in use.details:
        cues += ", and whether it is a function word"
    return (
        f"The prominence of each {unit} was estimated on a scale from 0 to 1 by a neural network and a logistic model, "
        f"from {cues}; from 0.5 it counted as accented."
    )


def panels(recording: Recording, options: ProminenceOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """One panel with a bar for each word. An accented word's is orange, and has a tick at its accented vowel."""
    panel = Panel("prominence", 1.6, 0.0, 1.12, [(0.0, "0"), (ACCENTED_FROM, "0.5"), (1.0, "1")])
    panel.curves.append(Curve([span.start, span.end], [ACCENTED_FROM] * 2, LIGHT, style="dashed"))
    for row in outcome.found.records() if outcome.found else ():
        start, end = max(row["start"], span.start), min(row["end"], span.end)
        if start < end:
            value = row["prominence"] if isinstance(row["prominence"], float) else row["accented"]
            height = min(value, 1.0)
            colour = ORANGE if row["accented"] else GREY
            panel.curves.append(Curve([start, start, end, end], [0, height, height, 0], colour, 1.3))
            if row["accented"] and start <= (row["accent_time"] or -1e9) <= end:
                panel.curves.append(Curve([row["accent_time"]] * 2, [height - 0.25, height], colour, 2.0))
    return [panel]
