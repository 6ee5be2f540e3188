"""The table with a row for each interval, and that of its time-normalised contour."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from ...arrays import FloatArray
from ...formats.audio.signal import FRAME_STEP
from ...formats.tables import Cell, Table
from ...formats.tiers import Segment
from ...speech.loading import original_blocks
from ...speech.recording import Recording
from ...speech.units import Speech, Syllable
from .columns import CONTOURS, INTERVALS
from .pitch import ReliablePitch, semitones

# § The intensity of intervals, from the sound as it was recorded.


# Praat takes samples for pascals, and measures against the threshold of hearing.
_THRESHOLD_PA = 2e-5


def intensities(recording: Recording, spans: Sequence[Segment]) -> list[float]:
    """The mean power of each span in dB, without any constant offset; NaN for digital silence."""
    edges = np.array([(span.start, span.end) for span in spans]).reshape(-1, 2)
    counts, sums, squares = totals = np.zeros((3, len(spans)))
    for start, rate, samples in original_blocks(recording):
        first, stop = np.clip(np.rint((edges - start) * rate).astype(int), 0, len(samples)).T
        for total, values in zip(totals, (np.ones(len(samples)), samples, samples**2), strict=True):
            running = np.concatenate([[0.0], np.cumsum(values)])
            total += running[stop] - running[first]
    power = squares / np.maximum(counts, 1) - (sums / np.maximum(counts, 1)) ** 2
    return list((10 * np.log10(np.where(power > 1e-20, power, np.nan) / _THRESHOLD_PA**2)).tolist())


# § The table with a row for each interval, and that of its time-normalised contour.


F0_MEASURES = ("mean", "min", "max", "final")
# F0 is measured on at least this many frames. Final F0 is the mean of as many, and velocity the slope over these.
FEWEST_FRAMES, VELOCITY_FRAMES = 3, 5
# No voice glides faster than this many semitones a second.
FASTEST_GLIDE = 150.0
# An interval with its number in the tier, as Praat counts.
Numbered = tuple[int, Segment]


def interval_table(
    tier_name: str,
    intervals: Sequence[Numbered],
    pitch: ReliablePitch,
    reference_hz: float,
    vowels: Sequence[Segment | None],
    intensities: Sequence[float],
) -> Table:
    rows = []
    for (number, span), vowel, intensity in zip(intervals, vowels, intensities, strict=True):
        frames = pitch.frames(span)
        cells: dict[str, Cell] = {"tier": tier_name, "interval": number, "label": span.label}
        cells |= {"start": span.start, "end": span.end}
        cells |= {"duration": span.duration, "voiced_share": min(len(frames) * FRAME_STEP / span.duration, 1.0)}
        cells |= {"intensity_db": intensity, "reference_hz": reference_hz}
        if len(frames) >= FEWEST_FRAMES:
            cells |= _f0_measures(pitch.times[frames], pitch.hertz[frames], reference_hz, vowel)
        if vowel:
            cells |= {"vowel_start": vowel.start, "vowel_end": vowel.end}
        rows.append([known(cells.get(column)) for column in INTERVALS.names])
    return Table(INTERVALS.names, rows)


def known(cell: Cell) -> Cell:
    """A plain number, or None in place of NaN."""
    return (float(cell) if np.isfinite(cell) else None) if isinstance(cell, float | np.floating) else cell


def _f0_measures(times: FloatArray, hertz: FloatArray, reference_hz: float, vowel: Segment | None) -> dict[str, float]:
    """A mean in semitones is the mean of the semitones, as in Praat."""
    measures: dict[str, float] = {}
    for unit, values in (("hz", hertz), ("st", semitones(hertz, reference_hz))):
        four = values.mean(), values.min(), values.max(), values[-FEWEST_FRAMES:].mean()
        measures |= {f"f0_{name}_{unit}": value for name, value in zip(F0_MEASURES, four, strict=True)}
    peak_time = times[np.argmax(hertz)]
    measures |= {"excursion_st": measures["f0_max_st"] - measures["f0_min_st"], "peak_time": peak_time}
    measures |= {"min_time": times[np.argmin(hertz)], "final_time": times[-FEWEST_FRAMES:].mean()}
    if vowel and vowel.duration > 0:
        delay = peak_time - vowel.start
        measures |= {"peak_from_vowel": delay, "peak_in_vowel": delay / vowel.duration}
    return measures | {"peak_velocity": peak_velocity(times, semitones(hertz, reference_hz))}


def peak_velocity(times: FloatArray, values: FloatArray) -> float:
    """The steepest slope per second, with its sign, of a line through `VELOCITY_FRAMES` frames with no gap.

    A jump between two frames counts as a gap: it is a consonant's doing or the tracker's.
    """
    if len(times) < VELOCITY_FRAMES:
        return np.nan
    offsets = (np.arange(VELOCITY_FRAMES) - VELOCITY_FRAMES // 2) * FRAME_STEP
    slopes = np.correlate(values, offsets) / (offsets @ offsets)
    is_break = (np.diff(times) > 1.5 * FRAME_STEP) | (np.abs(np.diff(values)) > FASTEST_GLIDE * FRAME_STEP)
    is_unbroken = np.correlate(is_break.astype(int), np.ones(VELOCITY_FRAMES - 1, int)) == 0
    return float(max(slopes[is_unbroken], key=abs, default=np.nan))


def main_vowel(span: Segment, syllables: Sequence[Syllable], speech: Speech) -> Segment | None:
    """Of the vowels in an interval, the one that is marked as stressed; of several or none, the longest and loudest."""

    def middle(syllable: Syllable) -> float:
        return (syllable.vowel_onset + syllable.vowel_end) / 2

    def strength(syllable: Syllable) -> tuple[bool, float]:
        levels = speech.intensity[speech.frames(syllable.vowel_onset, syllable.vowel_end)]
        return bool(syllable.stressed), float(np.sum(10 ** (levels / 20)))

    inside = syllables[bisect_left(syllables, span.start, key=middle) : bisect_left(syllables, span.end, key=middle)]
    main = max(inside, key=strength, default=None)
    return Segment(main.vowel_onset, main.vowel_end) if main else None


def contour_table(
    tier_name: str, intervals: Sequence[Numbered], pitch: ReliablePitch, reference_hz: float, points: int
) -> Table:
    """Each interval is cut into `points` equal parts, and F0 is taken in the middle of each."""
    positions, rows = (np.arange(points) + 0.5) / points, []
    every_time = np.array([span.start + positions * span.duration for _, span in intervals]).ravel()
    per_interval = (values.reshape(-1, points) for values in (every_time, *pitch.at(every_time)))
    for (number, span), times, hertz, is_measured in zip(intervals, *per_interval, strict=True):
        columns = positions, times, hertz, semitones(hertz, reference_hz), is_measured.astype(int)
        for point, values in enumerate(zip(*(column.tolist() for column in columns), strict=True), 1):
            cells: tuple[Cell, ...] = (
                tier_name,
                number,
                span.label,
                span.start,
                span.end,
                point,
                *values,
                reference_hz,
            )
            rows.append(list(map(known, cells)))
    return Table(CONTOURS.names, rows)
