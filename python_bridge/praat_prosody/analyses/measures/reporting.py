"""Reporting the measures: the sentences of the methods paragraph, and the panels of a figure."""

import numpy as np

from ...formats.tiers import Segment, Tier
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import BLUE, GREEN, ORANGE, Curve, Panel, pitch_panel, tier_panel
from .options import MeasureOptions

# The peak's mark reaches this far up and down, in ln Hz.
_MARK = 0.05


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the measures."""
    given = use.given or {}
    intervals = f'the intervals of the tier "{given["measures_tier"]}"' if "measures_tier" in given else "each interval"
    reference = "speaker's median, over all their recordings" if use.has_named_speakers else "recording's median"
    points = given.get("contour_points", MeasureOptions.contour_points)
    pause = given.get("shortest_pause", MeasureOptions.shortest_pause)
    return (
        f"F0 measures of {intervals} were taken from the reliably voiced frames, and converted to semitones from the "
        f"{reference}. Contours were time-normalised to {points} points. "
        f"Silences of {pause:g} s or more counted as pauses."
    )


def panels(recording: Recording, options: MeasureOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """Each interval's contour points, mean and peak over the measured F0; below, its mean F0 and intensity."""
    if not outcome.tables:
        return []
    rows = [row for row in _records(outcome, "intervals") if row["start"] < span.end and row["end"] > span.start]
    points = [row for row in _records(outcome, "contours") if row["f0_hz"] and span.start <= row["time"] <= span.end]
    curves = [Curve([row["time"] for row in points], np.log([row["f0_hz"] for row in points]), BLUE, style="dots")]
    for row in rows:
        if not row["f0_mean_hz"]:
            continue
        edges = np.clip([row["start"], row["end"]], span.start, span.end)
        curves.append(Curve(edges, np.log([row["f0_mean_hz"]] * 2), GREEN))
        if span.start <= row["peak_time"] <= span.end:
            curves.append(Curve([row["peak_time"]] * 2, np.log(row["f0_max_hz"]) + np.array([-_MARK, _MARK]), ORANGE))
    drawn = [pitch_panel(recording.speech, span, curves)]
    for title, column in (("mean Hz", "f0_mean_hz"), ("dB", "intensity_db")):
        marks = [(row["start"], row["end"], f"{row[column]:.0f}" if row[column] else "?") for row in rows]
        drawn.append(tier_panel(title, Tier.of_intervals(title, marks), span))
    if rows and rows[0]["tier"] != recording.annotation.used.get("word"):
        labels = Tier.of_intervals("", [(row["start"], row["end"], row["label"]) for row in rows])
        drawn.append(tier_panel("label", labels, span))
    return drawn


def _records(outcome: Outcome, name: str) -> list[dict]:
    return outcome.tables[name].records()
