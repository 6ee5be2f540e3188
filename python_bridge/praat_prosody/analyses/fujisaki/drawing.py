"""The model over F0, the commands, and the tones that seeded them."""

import contextlib
from dataclasses import replace

import numpy as np

from ...errors import TierError
from ...formats.tier_finder import Annotation
from ...formats.tiers import Segment, Tier
from ...speech.recording import Recording
from ..contract import Outcome
from ..drawing import BLUE, GREEN, LIGHT, Curve, Panel, contour_curves, pitch_panel, tier_panel
from .model import CommandSet
from .options import FujisakiOptions
from .tones import TONES


def panels(recording: Recording, options: FujisakiOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    curves = contour_curves(outcome.contours["phrase-component"](), span, GREEN, "dashed")
    curves += contour_curves(outcome.contours["fujisaki"](), span, BLUE)
    drawn = [pitch_panel(recording.speech, span, curves), _command_panel(outcome.found, span)]
    if tones := _tone_tier(recording.annotation, options):
        drawn.append(tier_panel("tones", tones, span))
    return drawn


def _command_panel(commands: CommandSet, span: Segment) -> Panel:
    phrases = [p for p in commands.phrases if span.start - 0.6 <= p.onset <= span.end]
    accents = [a for a in commands.accents if a.offset > span.start and a.onset < span.end]
    sizes = [0.0, *(p.magnitude for p in phrases), *(a.amplitude for a in accents)]
    low, high = min(sizes) * 1.2, max(*sizes, 0.5) * 1.2
    step = 0.25 if high - low < 0.8 else 0.5
    panel = Panel("Ap, Aa", 1.2, low - 0.05, high, [(float(v), f"{v:g}") for v in np.arange(0, high - 0.05, step)])
    panel.curves.append(Curve([span.start, span.end], [0, 0], LIGHT))
    head = min(span.duration, 8) / 250
    for phrase in phrases:
        x, y = max(phrase.onset, span.start + head), phrase.magnitude
        panel.curves.append(Curve([x, x], [0, y], GREEN, 1.5, "line" if phrase.onset >= span.start else "dashed"))
        panel.curves.append(Curve([x - head, x, x + head], [y - 0.12 * high, y, y - 0.12 * high], GREEN, 1.5))
    for accent in accents:
        corners = np.clip([accent.onset, accent.onset, accent.offset, accent.offset], span.start, span.end)
        panel.curves.append(Curve(corners, [0, accent.amplitude, accent.amplitude, 0], BLUE, 1.5))
    return panel


def _tone_tier(annotation: Annotation, options: FujisakiOptions) -> Tier | None:
    """The tones are shown also where they seeded nothing, as beside commands that were kept."""
    with contextlib.suppress(TierError):
        return replace(annotation, used={}).find(TONES, options.tones_tier)
    return None
