"""A recording's panels drawn with Matplotlib, as PNG, PDF or SVG."""

import contextlib
import ctypes
import functools
import gc
import io
import itertools
import logging
import re
import sys
import warnings
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import replace

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from parselmouth.praat import run

from ..analyses.drawing import BAND_OPACITY, Chart, Panel
from ..formats.tiers import Segment
from ..pipeline import AnalysedRecording
from .panels import VIEWS, figure_panels

# One picture shows at most this many seconds; a PDF has as many pages as it needs.
LONGEST_PICTURE = 60.0
PAGE_SECONDS = 10.0
_FONT_SIZE = 9.0
# DejaVu Sans comes with Matplotlib and has IPA. The others are the usual CJK fonts of Linux, macOS and Windows.
_CJK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "WenQuanYi Zen Hei", "Droid Sans Fallback", "Arial Unicode MS"),
    *("PingFang SC", "Hiragino Sans", "Apple SD Gothic Neo", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
)
# The recording that was drawn last, and its copy from `_with_cached_contours`.
_last_drawn = weakref.WeakKeyDictionary[AnalysedRecording, AnalysedRecording]()


@functools.cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _CJK_FONTS if name in installed)]


def unicode_label(label: str) -> str:
    """Praat's backslash trigraphs (\\sw for a schwa) as the letters that they stand for."""

    def letter(trigraph: re.Match[str]) -> str:
        quoted = trigraph[0].ljust(3).replace('"', '""')
        return str(run(f'letter$ = backslashTrigraphsToUnicode$ ("{quoted}")', return_variables=True)[1]["letter$"])

    return re.sub(r"\\[!-~][ -~]?", letter, label)


@contextlib.contextmanager
def figure_style() -> Iterator[None]:
    """Matplotlib's settings for our figures, which leave the caller's own as they were."""
    # In SVG the labels stay text, so the browser finds a font for any script.
    settings = {"font.family": [*_fonts(), "sans-serif"], "font.size": _FONT_SIZE, "text.parse_math": False}
    settings |= {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "praat-prosody", "axes.linewidth": 0.6}
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with matplotlib.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def figure_bytes(analysis: AnalysedRecording, kind: str, span: Segment | None = None) -> bytes:
    """A figure file of `span`, by default the analysed time range. `kind` is "png", "pdf" or, for the report, "svg".

    A PDF has pages of at most `PAGE_SECONDS`. The others show at most the first `LONGEST_PICTURE` seconds.
    """
    span = span or analysis.recording.span
    buffer = io.BytesIO()
    with figure_style():
        if kind == "pdf":
            edges = np.linspace(span.start, span.end, int(np.ceil(span.duration / PAGE_SECONDS)) + 1).tolist()
            with PdfPages(buffer, metadata={"CreationDate": None}) as pages:
                for number, (start, end) in enumerate(itertools.pairwise(edges), 1):
                    pages.savefig(draw(analysis, Segment(start, end)))
                    if number % (LONGEST_PICTURE // PAGE_SECONDS) == 0:
                        _free_figures()
        else:
            shown = Segment(span.start, min(span.end, span.start + LONGEST_PICTURE))
            if shown.start == analysis.recording.span.start and analysis.recording.span.duration > LONGEST_PICTURE:
                _free_figures()
            draw(analysis, shown, has_f0_once=kind == "svg").savefig(
                buffer, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else {}
            )
            if shown.duration > PAGE_SECONDS:
                _free_figures()
    return buffer.getvalue()


def _free_figures() -> None:
    """Free the figures that are no longer used. A minute takes 50 MB, whose parts all refer to each other."""
    gc.collect()
    # On Linux the C library keeps what was freed, where Python's own objects cannot use it.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _with_cached_contours(analysis: AnalysedRecording) -> AnalysedRecording:
    """The same results, whose contours are made once for all the figures of a long recording."""
    cached = _last_drawn.get(analysis)
    if cached is None:
        outcomes = {
            name: replace(outcome, contours={title: functools.cache(make) for title, make in outcome.contours.items()})
            for name, outcome in analysis.outcomes.items()
        }
        _last_drawn.clear()
        cached = _last_drawn[analysis] = replace(analysis, outcomes=outcomes)
    return cached


def chart_bytes(chart: Chart, kind: str = "svg") -> bytes:
    """A chart as a file. `kind` is "svg" or "pdf"."""
    buffer = io.BytesIO()
    with figure_style():
        figure = Figure((7.5, 4.2), layout="constrained")
        axis = figure.subplots()
        _draw_panel(axis, chart.panel, points_per_second=72 * 6.8 / chart.span.duration)
        axis.set(xlim=(chart.span.start, chart.span.end), xlabel=chart.axis_title)
        axis.set_xticks(chart.ticks, list(map(unicode_label, chart.labels)))
        axis.tick_params(bottom=not chart.tick_labels)
        if kind == "pdf":  # the report has it as a heading
            axis.set_title(chart.title, fontsize=_FONT_SIZE)
        figure.savefig(buffer, format=kind, metadata={"Date" if kind == "svg" else "CreationDate": None})
    return buffer.getvalue()


def _width(duration: float) -> float:
    """The width in inches of a figure of this many seconds."""
    return max(9.0, 1.5 * duration)


def time_axis(duration: float) -> tuple[float, float]:
    """Where the time axis starts and ends in a figure of this many seconds, as shares of its width."""
    return 0.75 / _width(duration), 1 - 0.25 / _width(duration)


def draw(
    analysis: AnalysedRecording, span: Segment, views: Sequence[str] = VIEWS, *, has_f0_once: bool = False
) -> Figure:
    """The figure of `span`, with the panels of these views over one time axis. Call it within `figure_style`."""
    recording = analysis.recording
    panels = figure_panels(_with_cached_contours(analysis), span, views, has_f0_once=has_f0_once)
    width = _width(span.duration)
    height = 0.5 * sum(panel.height for panel in panels) + 0.9
    figure = Figure((width, height))
    left, right = time_axis(span.duration)
    margins = {"left": left, "right": right, "bottom": 0.5 / height, "top": 1 - 0.35 / height}
    grid = {"hspace": 0, "height_ratios": [panel.height for panel in panels], **margins}
    axes = figure.subplots(len(panels), sharex=True, squeeze=False, gridspec_kw=grid)[:, 0]
    for axis, panel in zip(axes, panels, strict=True):
        _draw_panel(axis, panel, points_per_second=72 * (width - 1) / span.duration)
    part = f" ({span.start:.0f} to {span.end:.0f} s of {recording.sound.end:.0f} s)" if span != recording.span else ""
    headlines = [outcome.headline for outcome in analysis.outcomes.values() if outcome.headline]
    voice = recording.selection.voice
    whose = f", {voice.name}" if voice.speaker or voice.is_channel_chosen else ""
    axes[0].set_title("   ".join([recording.name + whose + part, *headlines]), loc="left", fontsize=_FONT_SIZE + 1)
    axes[-1].set(xlim=(span.start, span.end), xlabel="Time (s)")
    axes[-1].tick_params(bottom=True)
    return figure


def _draw_panel(axis: "matplotlib.axes.Axes", panel: Panel, points_per_second: float) -> None:
    """Draw a panel's curves and labels. A label that lacks room shrinks, to at least 60% of the font size."""
    for band in panel.bands:
        axis.fill_between(band.x, band.low, band.high, color=band.colour, alpha=BAND_OPACITY, linewidth=0)
    for curve in panel.curves:
        if curve.style == "dots":
            axis.plot(curve.x, curve.y, ".", color=curve.colour, markersize=2.5)
        else:
            axis.plot(
                curve.x,
                curve.y,
                "--" if curve.style == "dashed" else "-",
                color=curve.colour,
                linewidth=curve.width * 0.9,
            )
    for text in panel.texts:
        label = unicode_label(text.text)
        size = np.clip(text.room * points_per_second / _ems(label), 0.6 * _FONT_SIZE, _FONT_SIZE)
        axis.text(text.x, text.y, label, color=text.colour, ha="center", va="center_baseline", fontsize=size)
    axis.set_ylim(panel.low, panel.high)
    axis.set_yticks([y for y, _ in panel.ticks], [label for _, label in panel.ticks])
    if panel.ticks:
        axis.set_ylabel(panel.title)
    else:
        axis.set_ylabel(panel.title, rotation=0, ha="right", va="center")
    axis.tick_params(bottom=False)


def _ems(label: Sequence[str]) -> float:
    """About how wide a label is, in units of its font size."""
    return sum(1.0 if letter >= "\u2e80" else 0.6 for letter in label) + 0.2
