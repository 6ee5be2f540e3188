"""What a figure of an analysis shows, as plain shapes. Praat's Picture window and Matplotlib both draw from this."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import FloatArray, runs
from ..errors import TierError
from ..formats.tiers import Mark, Tier
from ..formats.tones import TONES
from ..ipo.close_copy import SHORTEST_PAUSE
from ..pipeline import Analysis
from ..speech import SAMPLE_RATE, Segment

VIEWS = ("fujisaki", "phrasing", "ipo")
# Okabe and Ito's colours, which stay apart for colour-blind readers and in grey.
BLACK, GREY, LIGHT, BLUE, ORANGE, GREEN = "#000000", "#666666", "#bbbbbb", "#0072b2", "#d55e00", "#009e73"
_WAVE_COLUMNS = 900
_HERTZ_TICKS = (40, 50, 60, 80, 100, 125, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500)


@dataclass(frozen=True)
class Curve:
    x: Sequence[float] | FloatArray
    y: Sequence[float] | FloatArray
    colour: str = BLACK
    width: float = 1.0
    style: str = "line"  # or "dots" or "dashed"


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    colour: str = BLACK
    room: float = np.inf  # the seconds that it may take


@dataclass
class Panel:
    """`height` is relative to the other panels."""

    title: str
    height: float
    low: float = 0.0
    high: float = 1.0
    ticks: list[tuple[float, str]] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)


def compose(analysis: Analysis, span: Segment, views: Sequence[str] = VIEWS) -> list[Panel]:
    """The waveform, the panels of each view that was analysed, and the words, from top to bottom."""
    speech, panels, outcomes = analysis.recording.speech, [_waveform(analysis, span)], analysis.outcomes
    if speech.has_voice and "fujisaki" in views and "fujisaki" in outcomes:
        panels += _fujisaki(analysis, span)
    if speech.has_voice and "phrasing" in views and outcomes.keys() & {"boundaries", "breaks"}:
        panels += _phrasing(analysis, span)
    if speech.has_voice and "ipo" in views and "ipo" in outcomes:
        pitch = _pitch_panel(analysis, span, [("close-copy", ORANGE, "line")])
        panels += [pitch, _tier_panel("IPO", outcomes["ipo"].tiers[0], span)]
    if speech.words:
        words = Tier("", True, tuple(Mark(word.start, word.end, word.label) for word in speech.words))
        panels.append(_tier_panel("words", words, span))
    return panels


def _waveform(analysis: Analysis, span: Segment) -> Panel:
    signal = analysis.recording.speech.signal
    first, stop = (round((t - signal.start) * SAMPLE_RATE) for t in (span.start, span.end))
    columns = int(_WAVE_COLUMNS * min(max(span.duration / 6, 1), 8))
    samples = signal.excerpt(first, max(stop, first + 2))
    edges = np.unique(np.linspace(0, len(samples) - 1, columns).astype(int))
    extremes = np.column_stack([np.minimum.reduceat(samples, edges), np.maximum.reduceat(samples, edges)])
    curve = Curve(
        np.repeat(span.start + edges / SAMPLE_RATE, 2), extremes.ravel() / (np.abs(extremes).max() or 1), GREY, 0.5
    )
    return Panel("", 0.8, -1.1, 1.1, curves=[curve])


def _pitch_panel(analysis: Analysis, span: Segment, contours: Sequence[tuple[str, str, str]]) -> Panel:
    """Measured F0 on a logarithmic axis, under the named contours."""
    speech = analysis.recording.speech
    shown = speech.voiced & (speech.times >= span.start) & (speech.times <= span.end)
    curves = [Curve(speech.times[shown], np.log(speech.f0[shown]), GREY, style="dots")]
    for name, colour, style in contours:
        if name in analysis.contour_names:
            contour = analysis.contour(name)
            # The close copy stops at pauses; the other contours run through them.
            pauses = (
                [p.start + p.duration / 2 for p in speech.pauses if p.duration >= SHORTEST_PAUSE]
                if name == "close-copy"
                else []
            )
            cuts = np.searchsorted(contour.times, pauses)
            for times, hertz in zip(np.split(contour.times, cuts), np.split(contour.hertz, cuts), strict=True):
                if len(times) > 1 and times[0] < span.end and times[-1] > span.start:
                    x = np.unique(np.clip(times, span.start, span.end))
                    curves.append(Curve(x, np.interp(x, times, np.log(hertz)), colour, 1.5, style))
    values = np.concatenate([curve.y for curve in curves]) if shown.any() else np.log(speech.f0[speech.voiced])
    low, high = float(values.min()) - 0.08, max(float(values.max()) + 0.08, float(values.min()) + 0.5)
    ticks = [(float(np.log(hz)), str(hz)) for hz in _HERTZ_TICKS if low + 0.03 < np.log(hz) < high - 0.03]
    return Panel("F0 (Hz)", 2.6, low, high, ticks[:: len(ticks) // 7 + 1], curves)


def _fujisaki(analysis: Analysis, span: Segment) -> list[Panel]:
    commands, annotation = analysis.outcomes["fujisaki"].commands, analysis.recording.annotation
    assert commands is not None
    pitch = _pitch_panel(analysis, span, [("phrase-component", GREEN, "dashed"), ("fujisaki", BLUE, "line")])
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
    tones = next((tier for tier in annotation.grid.tiers if tier.name == annotation.used.get(TONES.noun)), None)
    if tones is None:
        with contextlib.suppress(TierError):
            tones = replace(annotation, used={}).find(TONES, analysis.recording.options.tones_tier)
    return [pitch, panel, *([_tier_panel("tones", tones, span)] if tones else [])]


def _phrasing(analysis: Analysis, span: Segment) -> list[Panel]:
    pitch, outcomes = _pitch_panel(analysis, span, [("filtered", BLUE, "line")]), analysis.outcomes
    boundaries = outcomes["boundaries"].tiers[0].marks if "boundaries" in outcomes else ()
    height = pitch.high - pitch.low
    pitch.high += 0.12 * height
    for time, _, strength in (mark for mark in boundaries if span.start <= mark.start <= span.end):
        pitch.curves.append(Curve([time, time], [pitch.low, pitch.high - 0.16 * height], ORANGE, 1.5, "dashed"))
        pitch.texts.append(Text(time, pitch.high - 0.08 * height, strength, ORANGE))
    breaks = outcomes["breaks"].tiers if "breaks" in outcomes else ()
    return [pitch, *(_tier_panel("breaks", tier, span) for tier in breaks)]


def _tier_panel(title: str, tier: Tier, span: Segment) -> Panel:
    panel = Panel(title, 0.55)
    marks = [mark for mark in tier.labelled if mark.end >= span.start and mark.start <= span.end]
    # Points that crowd each other take turns on two lines.
    close = np.diff([mark.start for mark in marks]) < min(span.duration, 8) / 22
    levels = [0.5] * len(marks)
    for first, stop in () if tier.is_interval or title == "breaks" else runs(close):
        levels[first : stop + 1] = [(0.72, 0.28)[i % 2] for i in range(stop + 1 - first)]
        panel.height = 0.8
    for mark, level in zip(marks, levels, strict=True):
        start, end = max(mark.start, span.start), min(mark.end, span.end)
        panel.texts.append(Text((start + end) / 2, level, " ".join(mark.text.split()), room=end - start or np.inf))
        for x in {mark.start, mark.end} & {start, end}:
            panel.curves += [Curve([x, x], y, LIGHT) for y in ([[0, 1]] if tier.is_interval else [[0, 0.1], [0.9, 1]])]
    return panel
