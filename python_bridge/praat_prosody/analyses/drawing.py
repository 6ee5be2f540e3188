"""The shapes that an analysis is drawn with. Praat's Picture window and Matplotlib both draw from these."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import FloatArray, Seconds, runs
from ..formats.pitch import Contour
from ..formats.tiers import Segment, Tier
from ..speech.units import Speech

PITCH_TITLE = "F0 (Hz)"
# Okabe and Ito's colours, which stay apart for colour-blind readers and in grey.
BLACK, GREY, LIGHT, BLUE, ORANGE, GREEN = "#000000", "#666666", "#bbbbbb", "#0072b2", "#d55e00", "#009e73"
PURPLE = "#cc79a7"
# Those for the groups of a chart. It has as many contours as there are colours.
GROUP_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, "#e69f00", "#56b4e9", BLACK)
BAND_OPACITY = 0.18
_HERTZ_TICKS = (40, 50, 60, 80, 100, 125, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500)


@dataclass(frozen=True)
class Curve:
    """A line through points, or the points alone. `x` is in seconds, except in a `Chart`."""

    x: Sequence[float] | FloatArray
    y: Sequence[float] | FloatArray
    colour: str = BLACK
    width: float = 1.0
    style: str = "line"  # or "dots" or "dashed"


@dataclass(frozen=True)
class Band:
    """The area between two lines, in a pale shade of its colour."""

    x: FloatArray
    low: FloatArray
    high: FloatArray
    colour: str


@dataclass(frozen=True)
class Text:
    """A label that is centred on a point."""

    x: float
    y: float
    text: str
    colour: str = BLACK
    room: float = np.inf  # the seconds that it may take


@dataclass
class Panel:
    """One strip of a figure. Its vertical axis runs from `low` to `high`; `height` is relative to the other panels."""

    title: str
    height: float
    low: float = 0.0
    high: float = 1.0
    ticks: list[tuple[float, str]] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)
    has_spectrogram: bool = False  # behind the curves, in Praat


@dataclass(frozen=True)
class Chart:
    """A panel on its own, whose horizontal axis runs over `span` and need not be time."""

    title: str
    panel: Panel
    span: Segment
    axis_title: str
    ticks: tuple[float, ...]
    tick_labels: tuple[str, ...] = ()  # by default the numbers

    @property
    def labels(self) -> tuple[str, ...]:
        """What stands under each of the `ticks`."""
        return self.tick_labels or tuple(f"{tick:g}" for tick in self.ticks)


def semitone_panel(title: str, curves: list[Curve], bands: Sequence[Band] = ()) -> Panel:
    """The panel of a chart, with room for these curves and bands and ticks at whole semitones."""
    values = np.concatenate([*(curve.y for curve in curves), *(np.r_[band.low, band.high] for band in bands)])
    low, high = int(np.floor(values.min() - 0.3)), int(np.ceil(values.max() + 0.3))
    step = (high - low) // 10 + 1
    ticks = [(float(y), str(y)) for y in range(low, high + 1) if y % step == 0]
    return Panel(title, 6.0, low, high, ticks, curves, bands=list(bands))


def contour_curves(
    contour: Contour, span: Segment, colour: str, style: str = "line", *, cuts: Sequence[Seconds] = ()
) -> list[Curve]:
    """The part of a contour that lies in `span`, in ln Hz, with a break in the line at each of `cuts`."""
    places = np.searchsorted(contour.times, cuts)
    curves = []
    for times, hertz in zip(np.split(contour.times, places), np.split(contour.hertz, places), strict=True):
        if len(times) > 1 and times[0] < span.end and times[-1] > span.start:
            x = np.unique(np.clip(times, span.start, span.end))
            curves.append(Curve(x, np.interp(x, times, np.log(hertz)), colour, 1.5, style))
    return curves


def pitch_panel(speech: Speech, span: Segment, contours: Sequence[Curve] = ()) -> Panel:
    """Measured F0 on a logarithmic axis, under the curves of `contours`. Creak is light, and disputed F0 purple."""
    shown = speech.voiced & (speech.times >= span.start) & (speech.times <= span.end)
    colours = np.where(speech.creak, LIGHT, np.where(speech.disputed, PURPLE, GREY))
    by_colour = {colour: shown & (colours == colour) for colour in (GREY, LIGHT, PURPLE)}
    curves = [
        Curve(speech.times[frames], np.log(speech.f0[frames]), colour, style="dots")
        for colour, frames in by_colour.items()
        if colour == GREY or frames.any()
    ]
    curves += contours
    values = np.concatenate([curve.y for curve in curves]) if shown.any() else np.log(speech.f0[speech.voiced])
    low = float(values.min()) - 0.08
    high = max(float(values.max()) + 0.08, float(values.min()) + 0.5)
    ticks = [(float(np.log(hz)), str(hz)) for hz in _HERTZ_TICKS if low + 0.03 < np.log(hz) < high - 0.03]
    return Panel(PITCH_TITLE, 2.6, low, high, ticks[:: len(ticks) // 7 + 1], curves)


def tier_panel(title: str, tier: Tier, span: Segment, *, stagger: bool = True) -> Panel:
    """A tier's labels. With `stagger`, points that crowd each other take turns on two lines."""
    panel = Panel(title, 0.55)
    marks = [mark for mark in tier.labelled if mark.end >= span.start and mark.start <= span.end]
    close = np.diff([mark.start for mark in marks]) < min(span.duration, 8) / 22
    levels = [0.5] * len(marks)
    if stagger and not tier.is_interval:
        for first, stop in runs(close):
            levels[first : stop + 1] = [(0.72, 0.28)[i % 2] for i in range(stop + 1 - first)]
            panel.height = 0.8
    # An interval's edge is a full line, and a point is a short one above and below its label.
    edge_lines: list[list[float]] = [[0, 1]] if tier.is_interval else [[0, 0.1], [0.9, 1]]
    for mark, level in zip(marks, levels, strict=True):
        start, end = max(mark.start, span.start), min(mark.end, span.end)
        panel.texts.append(Text((start + end) / 2, level, " ".join(mark.text.split()), room=end - start or np.inf))
        for x in {mark.start, mark.end} & {start, end}:
            panel.curves += [Curve([x, x], y, LIGHT) for y in edge_lines]
    return panel
