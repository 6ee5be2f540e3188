"""A recording's panels as a table of drawing steps, which the plugin follows in Praat's Picture window."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..analyses.drawing import Chart, Curve, Panel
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
        rows += [("tick", 0, y, 0, 0, label) for y, label in panel.ticks]
        rows.append(("title", len(panel.ticks), 0, 0, 0, panel.title))
        for curve in panel.curves:
            rows += _curve_steps(curve)
        for text in panel.texts:
            rows.append(("pen", 1, 0, 0, 0, _colour(text.colour)))
            rows.append(("text", text.x, text.y, min(text.room, 1e6), 0, picture_text(text.text)))
    return Table(COLUMNS, [(*row[:-1], f"|{row[-1]}|") for row in rows])


def chart_table(chart: Chart) -> Table:
    """As `picture_table`, with a heading and a horizontal axis of its own."""
    steps: list[tuple[Cell, ...]] = [("pen", 1, 0, 0, 0, "|Black|"), ("heading", 0, 0, 0, 0, f"|{chart.title}|")]
    steps += [("mark", x, 0, 0, 0, f"|{x:g}|") for x in chart.ticks]
    steps.append(("axis", 0, 0, 0, 0, f"|{chart.axis_title}|"))
    return Table(COLUMNS, [*picture_table([chart.panel], chart.span).rows, *steps])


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


def _colour(code: str) -> str:
    """A colour like #0072b2 as Praat writes it: {0.00,0.45,0.70}."""
    return "{" + ",".join(f"{int(code[i : i + 2], 16) / 255:.2f}" for i in (1, 3, 5)) + "}"
