"""Reporting the Fujisaki commands: the sentences of the methods paragraph, and the panels of a figure."""

import contextlib
import statistics
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...annotations.tier_finder import Annotation
from ...annotations.tones import TONES, dialect_title
from ...errors import TierError
from ...formats.tiers import Segment, Tier
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import BLUE, GREEN, LIGHT, Curve, Panel, contour_curves, pitch_panel, tier_panel
from ..references import FUJISAKI_HIROSE, HIROSE_ET_AL, MIXDORFF_FUJISAKI
from .model import ALPHA, BETA, CommandSet
from .options import FujisakiOptions

_REFINED = "and refined by weighted analysis-by-synthesis"
_METHODS = {
    "search": f"were found by the program's own search for the most probable commands, {_REFINED}",
    "derivative": f"were estimated from the derivative of the smoothed contour, after {HIROSE_ET_AL}, {_REFINED}",
    "linguistic": "were estimated from the derivative of the smoothed contour, corrected by the linguistic rules of "
    f"{HIROSE_ET_AL}, {_REFINED}",
    "tobi": f"were those that the tone labels imply, after {MIXDORFF_FUJISAKI}, {_REFINED}",
    "other-reading": f"were found by the program's own search, as the next best reading to earlier ones, {_REFINED}",
    "refit": f"were given, {_REFINED}",
    "render": "were given, and not fitted again",
}
# Each constant's option, its measure, its name and its unit.
_CONSTANTS = (
    ("base_frequency", "base_frequency_hz", "Fb", "Hz"),
    ("alpha", "alpha", "alpha", "per second"),
    ("beta", "beta", "beta", "per second"),
)
# The search keeps these wherever the contour cannot tell others.
_USUAL = {"alpha": ALPHA, "beta": BETA}


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the commands: the method, any labels used, the constants and the fit."""
    opening = f"The phrase and accent commands of the model of {FUJISAKI_HIROSE} {use.choose(_METHODS)}."
    return " ".join([opening, *_label_sentences(use), *_constant_sentences(use), *_fit_sentences(use)])


def _label_sentences(use: MethodUse) -> Iterator[str]:
    if "with accent phrases" in use.details:
        yield "Labelled accent phrases guided the estimate."
    for detail in use.details:
        if not detail.startswith("seeded from "):
            continue
        # As in "seeded from gtobi labels" or "seeded from automatic tobi labels".
        *_, source, dialect, _ = detail.split()
        labels = f"{'Automatic' if source == 'automatic' else 'Existing'} {dialect_title(dialect)} labels"
        guided = "guided the search, and " if use.method == "search" else ""
        yield f"{labels} {guided}were classed as intonemes after {MIXDORFF_FUJISAKI}."


def _constant_sentences(use: MethodUse) -> Iterator[str]:
    parts = []
    for option, measure, name, unit in _CONSTANTS:
        if values := use.span_of(measure, digits=1 if unit == "Hz" else 2):
            parts.append(f"{name} was {_how_obtained(use, option)}{values} {unit}")
    if parts:
        text = "; ".join(parts)
        yield f"{text[0].upper()}{text[1:]}."


def _how_obtained(use: MethodUse, option: str) -> str:
    """Words such as "fixed at " to go before a constant's value; empty if it is not known how it was obtained."""
    if use.given is None or use.method in ("refit", "render", "other-reading"):
        return ""
    if option in use.given:
        return "fixed at "
    if option in _USUAL and set(use.values_of(option)) == {_USUAL[option]}:
        return "held at its usual value, "
    if "per_speaker" in use.given or (option == "base_frequency" and "base_per_speaker" in use.given):
        return "estimated for each speaker, at "
    return "estimated for each recording and speaker, at " if len(use.measures) > 1 else "estimated at "


def _fit_sentences(use: MethodUse) -> Iterator[str]:
    if errors := use.values_of("rmse_semitones"):
        average = "a median of " if len(errors) > 1 else ""
        yield f"The model's weighted RMS distance from F0 was {average}{statistics.median(errors):.2f} semitones."


def panels(recording: Recording, options: FujisakiOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """The panels of a figure of `span`: the model over F0, the commands, and the user's tones if there are any."""
    curves = contour_curves(outcome.contours["phrase-component"](), span, GREEN, "dashed")
    curves += contour_curves(outcome.contours["fujisaki"](), span, BLUE)
    drawn = [pitch_panel(recording.speech, span, curves), _command_panel(outcome.found, span)]
    if tones := _tone_tier(recording.annotation, options):
        drawn.append(tier_panel("tones", tones, span))
    return drawn


def _command_panel(commands: CommandSet, span: Segment) -> Panel:
    """Phrase commands as arrows and accent commands as boxes. An arrow from just before the span is dashed."""
    phrases = [p for p in commands.phrases if span.start - 0.6 <= p.onset <= span.end]
    accents = [a for a in commands.accents if a.offset > span.start and a.onset < span.end]
    sizes = [0.0, *(p.magnitude for p in phrases), *(a.amplitude for a in accents)]
    low, high = min(sizes) * 1.2, max(*sizes, 0.5) * 1.2
    step = 0.25 if high - low < 0.8 else 0.5
    ticks = [(float(value), f"{value:g}") for value in np.arange(0, high - 0.05, step)]
    panel = Panel("Ap, Aa", 1.2, low - 0.05, high, ticks)
    panel.curves.append(Curve([span.start, span.end], [0, 0], LIGHT))
    head = min(span.duration, 8) / 250  # half the width of an arrowhead, in seconds
    for phrase in phrases:
        x, y = max(phrase.onset, span.start + head), phrase.magnitude
        panel.curves.append(Curve([x, x], [0, y], GREEN, 1.5, "line" if phrase.onset >= span.start else "dashed"))
        panel.curves.append(Curve([x - head, x, x + head], [y - 0.12 * high, y, y - 0.12 * high], GREEN, 1.5))
    for accent in accents:
        corners = np.clip([accent.onset, accent.onset, accent.offset, accent.offset], span.start, span.end)
        panel.curves.append(Curve(corners, [0, accent.amplitude, accent.amplitude, 0], BLUE, 1.5))
    return panel


def _tone_tier(annotation: Annotation, options: FujisakiOptions) -> Tier | None:
    """The user's tone tier, or None. It is shown also where it seeded nothing, as beside commands that were kept."""
    with contextlib.suppress(TierError):
        return replace(annotation, used={}).find(TONES, options.tones_tier)
    return None
