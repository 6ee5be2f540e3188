"""The table with a row for each interval, and that of its time-normalised contour: their columns and rows."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import FloatArray
from ...formats.audio.signal import FRAME_STEP
from ...formats.tables import Cell, Table, TableGuide
from ...formats.tiers import Segment
from ...speech.loading import original_blocks
from ...speech.recording import Recording
from ...speech.units import Speech, Syllable
from .pitch import ReliablePitch, semitones

F0_MEASURES = ("mean", "min", "max", "final")
# F0 is measured on at least this many frames. Final F0 is the mean of as many, and velocity the slope over these.
FEWEST_FRAMES, VELOCITY_FRAMES = 3, 5
# A rise and a fall are equally steep if one has more than this share of the other's velocity.
TIED_VELOCITIES = 0.75
# In semitones a second: a slower slope than the first is level, and no voice glides faster than the second.
SLOWEST_GLIDE, FASTEST_GLIDE = 3.0, 150.0
# Praat takes samples for pascals, and measures against the threshold of hearing.
_THRESHOLD_PA = 2e-5

# An interval with its number in the tier, as Praat counts.
NumberedInterval = tuple[int, Segment]


_WHICH_INTERVAL = {
    "tier": "The name of the tier that was measured",
    "interval": "The interval's number in Praat",
    "label": "Its text",
    "start": "Its start",
    "end": "Its end",
}
_REFERENCE = {"reference_hz": "The speaker's median F0, from which the semitones count"}
POINT_COLUMNS = {"point": "The point's number, from 1", "position": "Its place in the interval, from 0 to 1"}

INTERVALS = TableGuide(
    "A row for each labelled interval. F0 is that of its [reliably voiced frames](measures.md), and needs 3 of them.",
    {
        **_WHICH_INTERVAL,
        "duration": "`end` minus `start`",
        "voiced_share": "How much of it is reliably voiced, from 0 to 1. **Check this before you trust a row.**",
        "f0_mean_hz": "As Praat's **Get mean**",
        "f0_min_hz": "As **Get minimum**, with no interpolation",
        "f0_max_hz": "As **Get maximum**, with no interpolation",
        "f0_final_hz": "The mean of the last 3 reliably voiced frames, which may lie well before `end`",
        "f0_mean_st": "The mean of the frames' semitones from `reference_hz`",
        "f0_min_st": "The lowest F0, in those semitones",
        "f0_max_st": "The highest F0, in those semitones",
        "f0_final_st": "The final F0, in those semitones",
        "excursion_st": "The highest minus the lowest",
        "min_time": "When the lowest F0 was",
        "peak_time": "When the highest F0 was",
        "final_time": "When the final F0 was",
        "peak_from_vowel": "`peak_time` minus `vowel_start`",
        "peak_in_vowel": "The same as a share of the vowel: 0 at its start, 1 at its end",
        "peak_velocity": "Whichever of `rise_velocity` and `fall_velocity` is steeper and clearer. Empty if they are "
        "so alike that chance would decide.",
        "vowel_start": "Of the vowel that your phones or syllables mark as stressed, or else the longest and loudest",
        "vowel_end": "That vowel's end",
        "intensity_db": "The mean power of the sound as recorded, as Praat's **Get intensity (dB)** after **Subtract "
        "mean**. It compares only between recordings with the same gain and distance.",
        **_REFERENCE,
        "creak_share": "How much of it is [creaky](input.md#creak-and-disputed-f0), from 0 to 1",
        "disputed_share": "In how much of it the two trackers disagree about F0",
        "rise_velocity": "The steepest rise over 5 frames where the voice is clear, in semitones per second; or 0",
        "fall_velocity": "The steepest such fall, as a negative number; or 0",
    },
    time_columns=("start", "end"),
)


def interval_table(
    tier_name: str,
    intervals: Sequence[NumberedInterval],
    speech: Speech,
    pitch: ReliablePitch,
    reference_hz: float,
    vowels: Sequence[Segment | None],
    intensities: Sequence[float],
) -> Table:
    """The `INTERVALS` table. Semitones count from `reference_hz`.

    `vowels` has each interval's `main_vowel`, and `intensities` its intensity in dB.
    """
    rows = []
    for (number, span), vowel, intensity in zip(intervals, vowels, intensities, strict=True):
        frames = pitch.frames(span)
        cells = _interval_cells(tier_name, number, span) | {
            "duration": span.duration,
            "voiced_share": min(len(frames) * FRAME_STEP / span.duration, 1.0),
            "creak_share": speech.creak[speech.frames(span.start, span.end)].mean(),
            "disputed_share": speech.disputed[speech.frames(span.start, span.end)].mean(),
            "intensity_db": intensity,
            "reference_hz": reference_hz,
        }
        if len(frames) >= FEWEST_FRAMES:
            cells |= _f0_measures(pitch.times[frames], pitch.hertz[frames], reference_hz, vowel)
            cells |= _velocities(pitch.times[frames], semitones(pitch.hertz[frames], 1.0), pitch.clarity[frames])
        if vowel:
            cells |= {"vowel_start": vowel.start, "vowel_end": vowel.end}
        rows.append([none_if_nan(cells.get(column)) for column in INTERVALS.names])
    return Table(INTERVALS.names, rows)


def _interval_cells(tier_name: str, number: int, span: Segment) -> dict[str, Cell]:
    """The cells that say which interval a row is about."""
    return {"tier": tier_name, "interval": number, "label": span.label, "start": span.start, "end": span.end}


def _f0_measures(times: FloatArray, hertz: FloatArray, reference_hz: float, vowel: Segment | None) -> dict[str, float]:
    """An interval's F0 columns, from its frames. A mean in semitones is the mean of the semitones, as in Praat."""
    measures: dict[str, float] = {}
    for unit, values in (("hz", hertz), ("st", semitones(hertz, reference_hz))):
        statistics = values.mean(), values.min(), values.max(), values[-FEWEST_FRAMES:].mean()
        measures |= {f"f0_{name}_{unit}": value for name, value in zip(F0_MEASURES, statistics, strict=True)}
    peak_time = times[np.argmax(hertz)]
    measures |= {"excursion_st": measures["f0_max_st"] - measures["f0_min_st"], "peak_time": peak_time}
    measures |= {"min_time": times[np.argmin(hertz)], "final_time": times[-FEWEST_FRAMES:].mean()}
    if vowel and vowel.duration > 0:
        delay = peak_time - vowel.start
        measures |= {"peak_from_vowel": delay, "peak_in_vowel": delay / vowel.duration}
    return measures


def _velocities(times: FloatArray, values: FloatArray, clarity: FloatArray) -> dict[str, float]:
    """The columns of velocity: the steepest slopes per second of a line through `VELOCITY_FRAMES` frames with no gap.

    A jump between two frames counts as a gap: it is caused by a consonant or by a tracking error. Slopes compete by
    their size times the `clarity` of their frames, or a frame at the edge of voicing would decide.
    """
    if len(times) < VELOCITY_FRAMES:
        return {}
    offsets = (np.arange(VELOCITY_FRAMES) - VELOCITY_FRAMES // 2) * FRAME_STEP
    is_break = (np.diff(times) > 1.5 * FRAME_STEP) | (np.abs(np.diff(values)) > FASTEST_GLIDE * FRAME_STEP)
    is_unbroken = np.correlate(is_break.astype(int), np.ones(VELOCITY_FRAMES - 1, int)) == 0
    if not is_unbroken.any():
        return {}
    slopes = (np.correlate(values, offsets) / (offsets @ offsets))[is_unbroken]
    scores = slopes * sliding_window_view(clarity, VELOCITY_FRAMES).min(axis=1)[is_unbroken]
    rise, fall = max(slopes[np.argmax(scores)], 0.0), min(slopes[np.argmin(scores)], 0.0)
    up, down = scores.max(), -scores.min()
    is_tie = min(up, down) > TIED_VELOCITIES * max(up, down) and min(rise, -fall) > SLOWEST_GLIDE
    peak = np.nan if is_tie else rise if up > down else fall
    return {"rise_velocity": rise, "fall_velocity": fall, "peak_velocity": peak}


def intensities(recording: Recording, spans: Sequence[Segment]) -> list[float]:
    """The mean power of each span in the sound as recorded, in dB, without DC offset; NaN for digital silence."""
    edges = np.array([(span.start, span.end) for span in spans]).reshape(-1, 2)
    # For each span, the number of its samples, their sum and the sum of their squares, added up over the blocks.
    counts, sums, squares = totals = np.zeros((3, len(spans)))
    for start, rate, samples in original_blocks(recording):
        first, stop = np.clip(np.rint((edges - start) * rate).astype(int), 0, len(samples)).T
        for total, values in zip(totals, (np.ones(len(samples)), samples, samples**2), strict=True):
            running = np.concatenate([[0.0], np.cumsum(values)])
            total += running[stop] - running[first]
    power = squares / np.maximum(counts, 1) - (sums / np.maximum(counts, 1)) ** 2
    return list((10 * np.log10(np.where(power > 1e-20, power, np.nan) / _THRESHOLD_PA**2)).tolist())


def main_vowel(span: Segment, syllables: Sequence[Syllable], speech: Speech) -> Segment | None:
    """An interval's stressed vowel; of several or none, the longest and loudest. None if it has no vowel."""

    def middle(syllable: Syllable) -> float:
        return (syllable.vowel_onset + syllable.vowel_end) / 2

    def strength(syllable: Syllable) -> tuple[bool, float]:
        levels = speech.intensity[speech.frames(syllable.vowel_onset, syllable.vowel_end)]
        return bool(syllable.stressed), float(np.sum(10 ** (levels / 20)))

    inside = syllables[bisect_left(syllables, span.start, key=middle) : bisect_left(syllables, span.end, key=middle)]
    main = max(inside, key=strength, default=None)
    return Segment(main.vowel_onset, main.vowel_end) if main else None


CONTOURS = TableGuide(
    "Time-normalised F0 in long form, for mixed models: a row for each of `--contour-points` equal parts of each "
    "interval, taken in its middle.",
    {
        **_WHICH_INTERVAL,
        **POINT_COLUMNS,
        "time": "Its time",
        "f0_hz": "F0 there. It is interpolated across a voiceless gap of up to 0.3 s, but never across a pause or "
        "beyond the voice.",
        "f0_st": "The same in semitones from `reference_hz`",
        "is_measured": "1 where there is reliable voice, and 0 where F0 is interpolated or missing",
        **_REFERENCE,
    },
    time_columns=("time", "time"),
)


def contour_table(
    tier_name: str, intervals: Sequence[NumberedInterval], pitch: ReliablePitch, reference_hz: float, points: int
) -> Table:
    """The `CONTOURS` table. Each interval is cut into `points` equal parts, and F0 is taken in the middle of each."""
    positions = (np.arange(points) + 0.5) / points
    every_time = np.array([span.start + positions * span.duration for _, span in intervals]).ravel()
    per_interval = (values.reshape(-1, points) for values in (every_time, *pitch.at(every_time)))
    rows = []
    for (number, span), times, hertz, is_measured in zip(intervals, *per_interval, strict=True):
        of_interval = _interval_cells(tier_name, number, span) | {"reference_hz": reference_hz}
        of_points = {
            "point": list(range(1, points + 1)),
            "position": positions.tolist(),
            "time": times.tolist(),
            "f0_hz": hertz.tolist(),
            "f0_st": semitones(hertz, reference_hz).tolist(),
            "is_measured": is_measured.astype(int).tolist(),
        }
        for index in range(points):
            cells = of_interval | {column: values[index] for column, values in of_points.items()}
            rows.append([none_if_nan(cells[column]) for column in CONTOURS.names])
    return Table(CONTOURS.names, rows)


def none_if_nan(cell: Cell) -> Cell:
    """The cell with a NumPy float made a plain one, and None in place of NaN or infinity."""
    if isinstance(cell, float | np.floating):
        return float(cell) if np.isfinite(cell) else None
    return cell
