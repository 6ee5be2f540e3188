"""The panels of a recording's figure, from top to bottom."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

import numpy as np

from ..analyses.drawing import GREY, PITCH_TITLE, Curve, Panel, pitch_panel, tier_panel
from ..analyses.registry import ANALYSES
from ..formats.audio.signal import SAMPLE_RATE
from ..formats.tiers import Mark, Segment, Tier
from ..pipeline import AnalysedRecording

# The waveform is drawn as the extremes of this many stretches; for over 6 s, of up to 8 times as many.
_WAVE_COLUMNS = 900
_VIEWS_FROM_TOP = sorted((analysis.view for analysis in ANALYSES.values() if analysis.view), key=attrgetter("place"))
VIEWS = tuple(dict.fromkeys(view.name for view in _VIEWS_FROM_TOP))


def colour_key(analyses: Iterable[str]) -> str:
    """What the colours mean in a figure of these analyses."""
    views = [ANALYSES[name].view for name in analyses]
    return " ".join(view.key for view in _VIEWS_FROM_TOP if view.key and view in views)


def figure_panels(analysis: AnalysedRecording, span: Segment, views: Sequence[str] = VIEWS) -> list[Panel]:
    """The waveform, the panels of each view that was analysed, and the words."""
    speech = analysis.recording.speech
    panels = [_waveform(analysis, span)]
    is_under_plain_f0 = False
    for view in views:
        view_panels = _view_panels(analysis, span, view) if speech.has_voice else []
        if not view_panels:
            continue
        # Views that draw no contour of their own share the measured F0 above them.
        lacks_f0 = all(panel.title != PITCH_TITLE for panel in view_panels)
        if lacks_f0 and not is_under_plain_f0:
            panels.append(pitch_panel(speech, span))
        panels += view_panels
        is_under_plain_f0 = lacks_f0
    if speech.words:
        words = Tier("", True, tuple(Mark(word.start, word.end, word.label) for word in speech.labelled_words))
        panels.append(tier_panel("words", words, span))
    return panels


def _view_panels(analysis: AnalysedRecording, span: Segment, view_name: str) -> list[Panel]:
    """The panels of all analyses that share this view."""
    recording, panels = analysis.recording, []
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
