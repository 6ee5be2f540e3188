"""Reporting the tunes: the sentences of the methods paragraph, the panel of a figure, and the chart of the kinds."""

from collections.abc import Mapping

import numpy as np

from ...formats.tables import Table
from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import GREY, GROUP_COLOURS, LIGHT, Band, Chart, Curve, Panel, semitone_panel, tier_panel
from ..references import KALAND
from .cues import POINTS
from .model import CLUSTERS, TRAINED
from .options import TuneOptions
from .tables import TYPICAL, kinds_of

_MOST_DRAWN = 12
_METHODS = {
    CLUSTERS: f"by contour clustering after {KALAND}, but with k-means and with four measures of the ending added",
    TRAINED: "by a logistic model of those contours, their endings and their accents, trained on labelled utterances",
}


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the tunes."""
    kinds = "".join(f" among {detail}" for detail in use.details)
    return (
        f"The F0 of each utterance was time-normalised to {POINTS} points, and scaled by its own mean and spread. "
        f"Its tune was chosen{kinds} {use.choose(_METHODS)}."
    )


def panels(recording: Recording, options: TuneOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """The tunes, drawn as a tier."""
    return [tier_panel("tune", tier, span) for tier in outcome.tiers]


def tune_charts(tables: Mapping[str, Table]) -> dict[str, Chart]:
    """The chart `tunes`: side by side, each kind's mean contour, its middle half, and its most typical trials."""
    kinds = list(kinds_of(tables).items())[:_MOST_DRAWN]
    if not kinds:
        return {}
    curves, bands = [], []
    for place, (_, (contours, _)) in enumerate(kinds):
        x, colour = place + np.linspace(0.06, 0.94, POINTS), GROUP_COLOURS[place % len(GROUP_COLOURS)]
        curves += [Curve(x, contour, GREY, 0.6) for contour in contours[:TYPICAL]]
        curves.append(Curve(x, contours.mean(axis=0), colour, 2.2))
        low, high = np.quantile(contours, [0.25, 0.75], axis=0)
        bands.append(Band(x, low, high, colour))
    panel = semitone_panel("Semitones from the utterance's mean", curves, bands)
    panel.curves += [Curve([x, x], [panel.low, panel.high], LIGHT, 0.6) for x in range(1, len(kinds))]
    title = f"Each tune's mean, its middle half, and in grey its {TYPICAL} most typical trials"
    ticks = tuple(place + 0.5 for place in range(len(kinds)))
    labels = tuple(f"{tune} ({len(files)})" for tune, (_, files) in kinds)
    return {
        "tunes": Chart(title, panel, Segment(0.0, len(kinds)), "Tune (utterances), in normalised time", ticks, labels)
    }
