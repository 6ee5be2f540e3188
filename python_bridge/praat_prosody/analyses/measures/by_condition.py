"""The mean contour of each condition, with the words in sequence and its uncertainty across speakers."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...arrays import FloatArray, runs
from ...errors import ProsodyError
from ...formats.reviews import not_rejected
from ...formats.tables import Cell, Table, records_of
from ...formats.tiers import Segment
from ..drawing import GREY, GROUP_COLOURS, LIGHT, Band, Chart, Curve, Panel, Text, semitone_panel
from .mean_contours import CONTOURS_BY
from .speakers import speaker_name

# The names of the conditions take this share of the utterance's width, to its right.
_LEGEND_WIDTH = 0.45
# The bands of more conditions than this would hide each other.
_MOST_OVERLAID = 4
# A band needs this many speakers, and is cut this many semitones beyond the highest and the lowest mean.
FEWEST_FOR_BAND, _BAND_ROOM = 3, 3.0
Record = Mapping[str, Any]


class Trial(NamedTuple):
    """One recording's labels, and its F0 in semitones as (intervals, points), NaN where it has none."""

    condition: tuple[str, ...]
    speaker: str
    labels: list[str]
    semitones: FloatArray


def contours_by(tables: Mapping[str, Table], columns: Sequence[str]) -> tuple[Table, Chart]:
    """The `CONTOURS_BY` table and its chart, for each combination of the values in these columns of a corpus."""
    trials = _trials(tables, columns)
    if not trials:
        raise ProsodyError(
            f"No recording has both measures and a value of {' and '.join(columns)}, so no contours were drawn. "
            "Analyse the folder with the measures, and check the conditions."
        )
    count = Counter(len(trial.labels) for trial in trials).most_common(1)[0][0]
    points, labels = max(trial.semitones.shape[1] for trial in trials), _interval_labels(trials, count)
    by_condition = defaultdict(list)
    for trial in trials:
        by_condition[trial.condition].append(trial)
    rows: list[list[Cell]] = []
    for condition, of_condition in sorted(by_condition.items()):
        contours = np.array([_in_sequence(trial.semitones, count, points) for trial in of_condition])
        speakers = np.array([trial.speaker for trial in of_condition])
        for place, values in enumerate(contours.T):
            interval, point = divmod(place, points)
            voiced = np.isfinite(values)
            where: list[Cell] = [interval + 1, labels[interval], point + 1, (place + 0.5) / points, int(voiced.sum())]
            is_drawn = int(2 * voiced.sum() >= len(values))
            rows.append([*condition, *where, *_across_speakers(values[voiced], speakers[voiced]), is_drawn])
    table = Table((*columns, *CONTOURS_BY.names), rows)
    sizes = {condition: len(of_condition) for condition, of_condition in by_condition.items()}
    return table, _chart(table, columns, sizes, labels)


def _trials(tables: Mapping[str, Table], columns: Sequence[str]) -> list[Trial]:
    """Those that are not rejected, have a value in each column, and have some F0."""
    tunes = defaultdict(set)
    for row in records_of(tables, "tunes"):
        tunes[row["file"], row["speaker"]].add(row["tune"])
    trials = []
    for voice, grouped in groupby(
        not_rejected(records_of(tables, "contours")), lambda row: (row["file"], row["speaker"])
    ):
        rows = list(grouped)
        cells = rows[0] | {"tune": min(tunes[voice]) if len(tunes[voice]) == 1 else None}
        labels = [row["label"] for row in rows if row["point"] == 1]
        semitones = np.array([row["f0_st"] for row in rows], float).reshape(len(labels), -1)
        if all(cells[column] for column in columns) and np.isfinite(semitones).any():
            trials.append(
                Trial(tuple(str(cells[column]) for column in columns), speaker_name(rows[0]), labels, semitones)
            )
    return trials


def _in_sequence(semitones: FloatArray, count: int, points: int) -> FloatArray:
    """A trial's contour as `count` intervals of `points` each, with the gaps inside it bridged.

    If it has another number of intervals, its first and last keep their places, and those between are spread evenly.
    """
    present, flat = len(semitones), semitones.ravel()
    wanted = (np.arange(count * points) + 0.5) / points
    if min(present, count) > 2:
        wanted = np.interp(wanted, [0, 1, count - 1, count], [0, 1, present - 1, present])
    elif min(present, count) == 2:
        wanted = np.interp(wanted, [0, count - 1, count], [0, present - 1, present])
    else:
        wanted *= present / count
    step = 1 / semitones.shape[1]
    known = (np.flatnonzero(np.isfinite(flat)) + 0.5) * step
    is_inside = (wanted > known[0] - step / 2) & (wanted < known[-1] + step / 2)
    return np.where(is_inside, np.interp(wanted, known, flat[np.isfinite(flat)]), np.nan)


def _across_speakers(values: FloatArray, speakers: np.ndarray) -> list[Cell]:
    """The number of speakers, and the mean of their means with its standard error and 95% confidence interval."""
    means = [values[speakers == speaker].mean() for speaker in np.unique(speakers)]
    if len(means) < 2:
        return [len(means), float(means[0]) if means else None, None, None, None]
    mean, error = float(np.mean(means)), float(np.std(means, ddof=1) / np.sqrt(len(means)))
    reach = float(stdtrit(len(means) - 1, 0.975)) * error
    return [len(means), mean, error, mean - reach, mean + reach]


def _interval_labels(trials: Sequence[Trial], count: int) -> list[str]:
    """For each place in the utterance, the label that most trials have there, or else its number."""
    labels = []
    for place in range(count):
        found = Counter(trial.labels[place] for trial in trials if len(trial.labels) == count)
        label, times = found.most_common(1)[0]
        labels.append(label if 2 * times > found.total() else "last" if place == count - 1 > 0 else str(place + 1))
    return labels


def _chart(table: Table, columns: Sequence[str], sizes: Mapping[tuple[str, ...], int], labels: Sequence[str]) -> Chart:
    """The contours of the largest conditions, each with its band: over each other, or side by side if they are many."""
    shown = sorted(sorted(sizes, key=lambda condition: -sizes[condition])[: len(GROUP_COLOURS)])
    count, is_side_by_side = len(labels), len(shown) > _MOST_OVERLAID
    curves, bands = [], []
    for place, (condition, colour) in enumerate(zip(shown, GROUP_COLOURS, strict=False)):
        rows = [row for row in table.records() if tuple(row[column] for column in columns) == condition]
        names = ("position", "mean_st", "low_st", "high_st", "speakers", "is_drawn")
        x, mean, low, high, speakers, is_drawn = np.array([[row[name] for name in names] for row in rows], float).T
        x += place * count if is_side_by_side else 0
        curves += [Curve(x[a:b], mean[a:b], colour, 2.2) for a, b in runs(is_drawn > 0)]
        has_band = (is_drawn > 0) & (speakers >= FEWEST_FOR_BAND)
        bands += [Band(x[a:b], low[a:b], high[a:b], colour) for a, b in runs(has_band)]
    if not curves:
        raise ProsodyError("The trials have too little F0 in common to draw a mean contour. Measure another tier.")
    # The band of a rare condition may be very wide, and must not flatten the others.
    means = np.concatenate([curve.y for curve in curves])
    limits = means.min() - _BAND_ROOM, means.max() + _BAND_ROOM
    bands = [replace(band, low=band.low.clip(*limits), high=band.high.clip(*limits)) for band in bands]
    panel = semitone_panel("Semitones from the speaker's median", curves, bands)
    title = f"Mean F0 by {' and '.join(columns)}" + ", with the 95% interval across speakers" * bool(bands)
    title += f"; the {len(shown)} largest of {len(sizes)}" if len(sizes) > len(shown) else ""
    legend = [f"{', '.join(condition)} ({sizes[condition]})" for condition in shown]
    return (_side_by_side if is_side_by_side else _overlaid)(title, panel, legend, labels)


def _interval_edges(panel: Panel, count: int, utterances: int) -> list[Curve]:
    """A light line after each interval, and a darker one after each utterance of `count` intervals."""
    places = range(1, count * utterances + 1)
    return [Curve([x, x], [panel.low, panel.high], LIGHT if x % count else GREY, 0.6) for x in places]


def _overlaid(title: str, panel: Panel, legend: Sequence[str], labels: Sequence[str]) -> Chart:
    count = len(labels)
    panel.curves[:0] = _interval_edges(panel, count, 1)
    room = _LEGEND_WIDTH * count
    for place, (name, colour) in enumerate(zip(legend, GROUP_COLOURS, strict=False), 1):
        panel.texts.append(
            Text(count + room / 2, panel.high - place * (panel.high - panel.low) / 12, name, colour, room)
        )
    ticks = tuple(place + 0.5 for place in range(count))
    axis_title = "Intervals in sequence, in normalised time"
    return Chart(title, panel, Segment(0.0, count + room), axis_title, ticks, tuple(labels))


def _side_by_side(title: str, panel: Panel, legend: Sequence[str], labels: Sequence[str]) -> Chart:
    """Each condition's name stands above its contour, on as many lines as it needs."""
    count, line_height = len(labels), (panel.high - panel.low) / 18
    panel.curves[:0] = _interval_edges(panel, count, len(legend))
    names = [textwrap.wrap(name, 13, break_long_words=False) for name in legend]
    panel.high += (max(map(len, names)) + 0.5) * line_height
    for place, (lines, colour) in enumerate(zip(names, GROUP_COLOURS, strict=False)):
        for number, line in enumerate(lines):
            y = panel.high - (number + 0.75) * line_height
            panel.texts.append(Text((place + 0.5) * count, y, line, colour, count))
    axis_title = textwrap.shorten(f"Each in normalised time, with the intervals {' | '.join(labels)}", 80)
    return Chart(title, panel, Segment(0.0, count * len(legend)), axis_title, ())
