"""Mean time-normalised contours with their spread: the table, and its picture."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...formats.tables import Cell, Table, TableGuide
from ...formats.tiers import Segment
from ..drawing import GREY, GROUP_COLOURS, Chart, Curve, Text, semitone_panel
from .intervals import POINT_COLUMNS

GROUPINGS = ("label", "speaker")
# The names stand to the right of the contours, from this position on.
_NAMES_FROM, _RIGHT_EDGE = 1.02, 1.3
Record = Mapping[str, Any]


MEAN_CONTOURS = TableGuide(
    "A row for each point of each group's mean contour, over the whole corpus.",
    {
        "by": "`label` or `speaker`",
        "group": "That label or speaker",
        "intervals": "How many intervals the group has",
        **POINT_COLUMNS,
        "n": "How many of the intervals have an F0 there",
        "mean_st": "The mean of their `f0_st`",
        "sd_st": "Its standard deviation",
        "mean_hz": "The mean of their `f0_hz`",
        "sd_hz": "Its standard deviation",
    },
)


CONTOURS_BY = TableGuide(
    "With `--contours-by`, as `contours-by-COLUMN.csv`: a row for each point of each "
    "[condition's mean contour](experiments.md#mean-contours). Your columns come first.",
    {
        "interval": "The place of the word, or other interval, in the utterance",
        "label": "What most trials have there, or else its place in words",
        "point": "Which point of that interval, from 1",
        "position": "Its place on the figure's axis, where each interval has the width 1",
        "trials": "How many trials have an F0 there",
        "speakers": "Of how many speakers",
        "mean_st": "The mean of the speakers' means, in semitones from each one's median",
        "se_st": "Its standard error across speakers",
        "low_st": "The lower end of its 95% confidence interval",
        "high_st": "The upper end",
        "is_drawn": "1 if at least half of the condition's trials have an F0 there",
    },
)


def mean_contour_table(contours: Sequence[Record], speaker_of: Callable[[Record], str]) -> Table:
    """The `MEAN_CONTOURS` table, from the rows of the contours table: first by label, then by speaker.

    In each, the group with the most intervals comes first.
    """
    rows: list[list[Cell]] = []
    for by in GROUPINGS:
        groups: dict[str, dict[tuple[float, int], list[Record]]] = defaultdict(lambda: defaultdict(list))
        for record in contours:
            name = record["label"] if by == "label" else speaker_of(record)
            groups[name][record["position"], record["point"]].append(record)
        sizes = {name: max(map(len, points.values())) for name, points in groups.items()}
        for name in sorted(groups, key=lambda name: -sizes[name]):
            for (position, point), records in sorted(groups[name].items()):
                voiced = [record for record in records if record["f0_st"] is not None]
                cells: dict[str, Cell] = {
                    "by": by,
                    "group": name,
                    "intervals": sizes[name],
                    "point": point,
                    "position": position,
                    "n": len(voiced),
                }
                cells["mean_st"], cells["sd_st"] = _mean_and_sd([record["f0_st"] for record in voiced])
                cells["mean_hz"], cells["sd_hz"] = _mean_and_sd([record["f0_hz"] for record in voiced])
                rows.append([cells[column] for column in MEAN_CONTOURS.names])
    return Table(MEAN_CONTOURS.names, rows)


def _mean_and_sd(values: Sequence[float]) -> list[Cell]:
    """The mean and the sample standard deviation, each None if there are too few values."""
    return [float(np.mean(values)) if values else None, float(np.std(values, ddof=1)) if len(values) > 1 else None]


def mean_contour_charts(tables: Mapping[str, Table]) -> dict[str, Chart]:
    """The charts `contours-by-label` and `contours-by-speaker` of a corpus, if there is anything to draw."""
    records = tables["mean-contours"].records() if "mean-contours" in tables else []
    charts = {by: _chart(by, [record for record in records if record["by"] == by]) for by in GROUPINGS}
    return {f"contours-by-{by}": chart for by, chart in charts.items() if chart}


def _chart(by: str, records: Sequence[Record]) -> Chart | None:
    """The mean contours of the largest groups, each with a line one standard deviation above and below.

    A point is drawn only where at least half of a group's intervals have an F0, so that a few do not stand for all.
    """
    groups: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        if 2 * record["n"] >= record["intervals"]:
            groups[record["group"]].append(record)
    if not groups:
        return None
    curves = []
    shown = list(groups.items())[: len(GROUP_COLOURS)]
    for (_, points), colour in zip(shown, GROUP_COLOURS, strict=False):
        x, mean, sd = np.array([(point["position"], point["mean_st"], point["sd_st"] or 0.0) for point in points]).T
        curves += [Curve(x, mean + side * sd, colour, 0.6) for side in (-1, 1) if sd.any()]
        curves += [Curve(x, mean, colour, 2.2), Curve(x, mean, colour, style="dots")]
    panel = semitone_panel("Semitones from the speaker's median", curves)
    panel.curves.append(Curve([1, 1], [panel.low, panel.high], GREY))
    for place, ((name, points), colour) in enumerate(zip(shown, GROUP_COLOURS, strict=False), 1):
        y = panel.high - place * (panel.high - panel.low) / 12
        room = _RIGHT_EDGE - _NAMES_FROM
        panel.texts.append(Text((1 + _RIGHT_EDGE) / 2, y, f"{name} ({points[0]['intervals']})", colour, room))
    rest = f"; the {len(shown)} largest of {len(groups)} groups" if len(groups) > len(shown) else ""
    title = f"Mean F0 by {by}, with one standard deviation{rest}"
    return Chart(title, panel, Segment(0.0, _RIGHT_EDGE), "Normalised time", (0.0, 0.25, 0.5, 0.75, 1.0))
