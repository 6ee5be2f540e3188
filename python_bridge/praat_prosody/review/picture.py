"""A recording's panels as a table of drawing steps, which the plugin follows in Praat's Picture window."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..analyses.drawing import BAND_OPACITY, Band, Chart, Curve, Panel
from ..formats.tables import Cell, Table
from ..formats.tiers import Segment

COLUMNS = ("step", "x1", "y1", "x2", "y2", "text")


def picture_text(label: str) -> str:
    """A label for the Picture window, where % # ^ _ $ switch styles: each becomes a trigraph. Trigraphs stay."""
    return re.sub(r"(\\..?)|([%#^_$])", lambda m: m[1].ljust(3) if m[1] else f"\\{m[2]} ", label)


def picture_table(panels: Sequence[Panel], span: Segment) -> Table:
    """The steps that draw these panels, a row each, for plugin_prosody/procedures/picture.praat.

    A "panel" step has its top and bottom in x1 and x2, as shares of the height, and its vertical axis in y1 and y2.
    Every text stands between two bars.
    """
    rows: list[tuple[Cell, ...]] = [("span", span.start, 0, span.end, 0, "")]
    total, top = sum(panel.height for panel in panels), 0.0
    for panel in panels:
        rows.append(("panel", top / total, panel.low, (top + panel.height) / total, panel.high, panel.title))
        top += panel.height
        rows += [("spectrogram", 0, 0, 0, 0, "")] * panel.has_spectrogram
        for band in panel.bands:
            rows += _band_steps(band)
        rows += [("tick", 0, y, 0, 0, label) for y, label in panel.ticks]
        rows.append(("title", len(panel.ticks), 0, 0, 0, panel.title))
        edges = [Curve(band.x, y, band.colour, 0.3) for band in panel.bands for y in (band.low, band.high)]
        for curve in (*edges, *panel.curves):
            rows += _curve_steps(curve)
        for text in panel.texts:
            rows.append(("pen", 1, 0, 0, 0, _colour(text.colour)))
            rows.append(("text", text.x, text.y, min(text.room, 1e6), 0, picture_text(text.text)))
    return Table(COLUMNS, [(*row[:-1], f"|{row[-1]}|") for row in rows])


def chart_table(chart: Chart) -> Table:
    """As `picture_table`, with a heading and a horizontal axis of its own."""
    steps: list[tuple[Cell, ...]] = [
        ("pen", 1, 0, 0, 0, "|Black|"),
        ("heading", 0, 0, 0, 0, f"|{picture_text(chart.title)}|"),
    ]
    steps += [
        ("mark", x, int(not chart.tick_labels), 0, 0, f"|{picture_text(label)}|")
        for x, label in zip(chart.ticks, chart.labels, strict=True)
    ]
    steps.append(("axis", 0, 0, 0, 0, f"|{picture_text(chart.axis_title)}|"))
    return Table(COLUMNS, [*picture_table([chart.panel], chart.span).rows, *steps])


def _band_steps(band: Band) -> list[tuple[Cell, ...]]:
    """A polygon. Praat has no transparent colours, so its edges are drawn too, where another band may cover it."""
    corners = zip(np.r_[band.x, band.x[::-1]].tolist(), np.r_[band.low, band.high[::-1]].tolist(), strict=True)
    steps: list[tuple[Cell, ...]] = [("corner", x, y, 0, 0, "") for x, y in corners]
    return [*steps, ("band", 0, 0, 0, 0, _colour(band.colour, BAND_OPACITY))]


def _curve_steps(curve: Curve) -> list[tuple[Cell, ...]]:
    points = [(float(x), float(y)) for x, y in zip(curve.x, curve.y, strict=True)]
    # Praat starts its dashes afresh on each short line, so a dashed curve is drawn solid with parts left out.
    is_dashed, is_straight = curve.style == "dashed", len(points) == 2
    dashes = is_dashed and is_straight
    gaps = is_dashed and not is_straight
    steps: list[tuple[Cell, ...]] = [("pen", 1.5 * curve.width, int(dashes), 0, 0, _colour(curve.colour))]
    if curve.style == "dots":
        return [*steps, *(("dot", *point, 0, 0, "") for point in points)]
    for index, (start, end) in enumerate(pairwise(points)):
        if not gaps or index % 7 < 4:
            steps.append(("line", *start, *end, ""))
    return steps


def _colour(code: str, opacity: float = 1.0) -> str:
    """A colour like #0072b2 as Praat writes it: {0.00,0.45,0.70}. With less `opacity`, as it would look on white."""
    shares = (1 - opacity + opacity * int(code[i : i + 2], 16) / 255 for i in (1, 3, 5))
    return "{" + ",".join(f"{share:.2f}" for share in shares) + "}"
