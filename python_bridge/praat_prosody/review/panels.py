"""The panels of a recording's figure, from top to bottom."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from ..analyses.drawing import GREY, LIGHT, ORANGE, PITCH_TITLE, PURPLE, Curve, Panel, pitch_panel, tier_panel
from ..analyses.registry import ANALYSES
from ..formats.audio.signal import SAMPLE_RATE
from ..formats.tiers import Mark, Segment, Tier
from ..pipeline import AnalysedRecording
from ..speech.units import Speech

# The waveform is drawn as the extremes of this many stretches; for over 6 s, of up to 8 times as many.
_WAVE_COLUMNS = 900
_VIEWS_FROM_TOP = sorted((analysis.view for analysis in ANALYSES.values() if analysis.view), key=attrgetter("place"))
VIEWS = tuple(dict.fromkeys(view.name for view in _VIEWS_FROM_TOP))
# A view for Praat's Picture window alone, which paints the spectrogram.
SPECTROGRAM = "spectrogram"
# The report has F0 once. There the contours of a lesser view would hide others, and are drawn only if they come first.
_MODEL_VIEWS, _LESSER_VIEWS = ("fujisaki", "ipo"), ("phrasing", "measures")


def _without_contours(views: Sequence[str]) -> set[str]:
    """Those of the views whose contours give way to the others'."""
    with_contours = [view for view in (*_MODEL_VIEWS, *_LESSER_VIEWS) if view in views]
    return set(with_contours[1:]) & set(_LESSER_VIEWS)


def colour_key(analyses: Iterable[str]) -> str:
    """What the colours mean in the report's figure of these analyses."""
    views = [ANALYSES[name].view for name in analyses]
    plain = _without_contours([view.name for view in views if view])
    return " ".join(view.key for view in _VIEWS_FROM_TOP if view.key and view in views and view.name not in plain)


def figure_panels(
    analysis: AnalysedRecording, span: Segment, views: Sequence[str] = VIEWS, *, has_f0_once: bool = False
) -> list[Panel]:
    """The waveform, the panels of each view that was analysed, and the words."""
    speech = analysis.recording.speech
    of_views = {view: _view_panels(analysis, span, view) for view in views if speech.has_voice}
    arrange = _under_one_f0 if has_f0_once else _each_under_f0
    panels = [
        _waveform(analysis, span),
        *arrange({view: found for view, found in of_views.items() if found}, speech, span),
    ]
    if speech.words:
        words = Tier("", True, tuple(Mark(word.start, word.end, word.label) for word in speech.labelled_words))
        panels.append(tier_panel("words", words, span))
    return panels


def _each_under_f0(of_views: Mapping[str, list[Panel]], speech: Speech, span: Segment) -> list[Panel]:
    """The views' panels as they are. Those that draw no contour of their own share the measured F0 above them."""
    panels, is_under_plain_f0 = [], False
    for view_panels in of_views.values():
        lacks_f0 = all(panel.title != PITCH_TITLE for panel in view_panels)
        if lacks_f0 and not is_under_plain_f0:
            panels.append(pitch_panel(speech, span))
        panels += view_panels
        is_under_plain_f0 = lacks_f0
    return panels


def _under_one_f0(of_views: Mapping[str, list[Panel]], speech: Speech, span: Segment) -> list[Panel]:
    """One panel of F0 with the views' contours, and then their other panels."""
    plain, of_f0, others = _without_contours(list(of_views)), [], []
    for view, view_panels in of_views.items():
        for panel in view_panels:
            if panel.title != PITCH_TITLE:
                others.append(panel)
            elif view not in plain:
                of_f0.append(panel)
            elif panel.texts:  # the boundaries' strengths
                others.append(tier_panel("boundary", Tier.of_points("", [(t.x, t.text) for t in panel.texts]), span))
    if of_views and len(of_f0) != 1:
        of_f0 = [pitch_panel(speech, span, [curve for panel in of_f0 for curve in _contours(panel)])]
    return [*of_f0, *others]


def _contours(panel: Panel) -> list[Curve]:
    """What a panel of F0 has besides the measured dots."""
    return [curve for curve in panel.curves if curve.style != "dots" or curve.colour not in (GREY, LIGHT, PURPLE)]


def _spectrogram_panel(speech: Speech, span: Segment) -> Panel:
    """F0 in colour, with a white rim that sets it off from the spectrogram."""
    panel = pitch_panel(speech, span)
    dots = [replace(curve, colour=ORANGE, width=1.3) if curve.colour == GREY else curve for curve in panel.curves]
    rims = [replace(curve, colour="#ffffff", width=curve.width + 0.7) for curve in dots]
    return replace(panel, height=4.0, curves=[*rims, *dots], has_spectrogram=True)


def _view_panels(analysis: AnalysedRecording, span: Segment, view_name: str) -> list[Panel]:
    """The panels of all analyses that share this view."""
    recording, panels = analysis.recording, []
    if view_name == SPECTROGRAM:
        return [_spectrogram_panel(recording.speech, span)]
    for name, outcome in analysis.outcomes.items():
        view = ANALYSES[name].view
        if view and view.name == view_name:
            panels += view.panels.load()(recording, recording.options, outcome, span)
    return panels


def _waveform(analysis: AnalysedRecording, span: Segment) -> Panel:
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


def views_of(analysis: AnalysedRecording) -> list[str]:
    """The views that show something of this recording."""
    analysed = {view.name for name in analysis.outcomes if (view := ANALYSES[name].view)}
    return [view for view in VIEWS if view in analysed]
