"""F0 files: Praat's Pitch and PitchTier, Mixdorff's .f0_ascii, and the .hz of SPPAS.

Under the name .f0_ascii people also save lists of time and F0, so those are read too.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
from parselmouth.praat import call

from ..arrays import FloatArray, Seconds
from ..errors import FormatError
from .audio.signal import FRAME_STEP
from .corpus import RECORDS_FOLDER
from .praat_values import BINARY_MARK, BinaryValues, MismatchError, TextValues, Values
from .text import decode, read_bytes
from .tiers import Segment

# These have columns of text.
LIST_SUFFIXES = (".f0_ascii", ".hz")
PITCH_SUFFIXES = (".Pitch", ".PitchTier", *LIST_SUFFIXES)
CORRECTED_PITCH_SUFFIX = PITCH_SUFFIXES[0]


@dataclass(frozen=True)
class GivenPitch:
    """The F0 that a user gave, in Hz.

    With `has_voicing` these are the frames of a Pitch, 0 where unvoiced. Without, they are the points of a PitchTier.
    """

    times: FloatArray
    f0: FloatArray
    has_voicing: bool


@dataclass(frozen=True)
class Contour:
    """The points of a PitchTier."""

    times: FloatArray
    hertz: FloatArray

    def pitch_tier(self, name: str, start: Seconds, end: Seconds) -> parselmouth.Data:
        """The contour as a Praat PitchTier with the time domain from `start` to `end`."""
        tier = call("Create PitchTier", name, start, end)
        for time, hertz in zip(self.times.tolist(), self.hertz.tolist(), strict=True):
            call(tier, "Add point", time, hertz)
        return tier

    def between(self, start: Seconds, end: Seconds) -> "Contour":
        """The part from `start` to `end`, with a point at each where the contour runs across it."""
        if len(self.times) == 0 or self.times[0] > end or self.times[-1] < start:
            return Contour(self.times[:0], self.hertz[:0])
        times = np.unique(np.clip(self.times, start, end))
        return Contour(times, np.exp(np.interp(times, self.times, np.log(self.hertz))))

    def pitch_tier_text(self, start: Seconds, end: Seconds) -> str:
        """The contour as the text of a PitchTier file with the time domain from `start` to `end`."""
        points = [f"{t:.6f}\n{f:.4f}" for t, f in zip(self.times.tolist(), self.hertz.tolist(), strict=True)]
        head = ['File type = "ooTextFile"', 'Object class = "PitchTier"', "", repr(float(start)), repr(float(end))]
        return "\n".join([*head, str(len(points)), *points, ""])


def is_corrected_pitch(path: Path) -> bool:
    """Whether this is a Pitch file in a results folder."""
    return path.suffix == CORRECTED_PITCH_SUFFIX and any((folder / RECORDS_FOLDER).is_dir() for folder in path.parents)


def pitch_text(
    times: FloatArray, candidates: Sequence[Sequence[tuple[float, float]]], span: Segment, ceiling: float
) -> str:
    """A Pitch file whose frames are 10 ms apart. Each frame's candidates are (Hz, strength), the chosen one first."""
    head = [span.start, span.end, len(times), FRAME_STEP, float(times[0]), ceiling, max(map(len, candidates))]
    frames = (
        " ".join([f"1 {len(frame)}", *(f"{hertz:.4f} {strength:.3f}" for hertz, strength in frame)])
        for frame in candidates
    )
    return "\n".join(['File type = "ooTextFile"', 'Object class = "Pitch 1"', "", *map(str, head), *frames, ""])


def pitch_of(source: Any) -> GivenPitch:
    """The F0 of a Parselmouth Pitch or PitchTier."""
    if isinstance(source, parselmouth.Pitch):
        f0 = source.selected_array["frequency"]
        return GivenPitch(source.xs(), np.where(f0 < source.ceiling, f0, 0.0), True)
    if getattr(source, "class_name", None) != "PitchTier":
        raise FormatError(f"The pitch is a {type(source).__name__}. Give a Pitch, a PitchTier or a file name.")
    numbers = range(1, call(source, "Get number of points") + 1)
    times = [call(source, "Get time from index", number) for number in numbers]
    f0 = [call(source, "Get value at index", number) for number in numbers]
    return GivenPitch(np.array(times), np.array(f0), False)


def read_pitch(path: Path) -> GivenPitch:
    """A Pitch or PitchTier file in any of Praat's formats, or a list of values.

    Praat's parser reserves memory for whatever count a header claims, so the values are read one by one here.
    """
    data = read_bytes(path)
    # Only the numbers count, and they are the same in every code page.
    text = "" if data.startswith(BINARY_MARK) else decode(data, str(path), "latin-1")[0]
    if path.suffix.lower() in LIST_SUFFIXES:
        return _listed_pitch(*_parse_f0_ascii(text, path))
    values = BinaryValues(data) if data.startswith(BINARY_MARK) else TextValues(text)
    try:
        kind = values.class_name()
        kind = values.class_name() if kind.startswith("ooTextFile") else kind
        if kind not in ("Pitch 1", "PitchTier"):
            raise MismatchError(f'it holds a "{kind[:30]}"')
        _start, _end = values.number(), values.number()
        count = values.count()
        if kind == "Pitch 1":
            return _read_frames(values, count)
        points = np.array(sorted((values.number(), values.number()) for _ in range(count))).reshape(-1, 2)
    except MismatchError as cause:
        raise FormatError(f"{path} is not a whole Pitch or PitchTier: {cause}. Save it again from Praat.") from None
    return GivenPitch(points[:, 0], points[:, 1], False)


def _read_frames(values: Values, count: int) -> GivenPitch:
    """The rest of a Pitch file, after its number of frames. A frame's F0 is its first candidate."""
    step, first, ceiling, _most_candidates = values.number(), values.number(), values.number(), values.short_count()
    if step <= 0:
        raise MismatchError(f"its time step is {step:g} s")
    f0 = []
    for _ in range(count):
        _intensity, candidates = values.number_or_undefined(), values.count()
        # Each candidate is a frequency and a strength.
        frequencies = [values.number_or_undefined() for _ in range(2 * candidates)][::2]
        f0.append(frequencies[0] if frequencies and 0 < frequencies[0] < ceiling else 0.0)
    return GivenPitch(first + step * np.arange(count), np.array(f0), True)


def _listed_pitch(times: FloatArray | None, f0: FloatArray) -> GivenPitch:
    """The F0 of `_parse_f0_ascii`. A list with times tells the voicing only if it has the unvoiced frames too."""
    if times is None:
        return GivenPitch(FRAME_STEP * np.arange(len(f0)), f0, True)
    steps, voiced = np.diff(times), f0 > 0
    if not voiced.all() and steps.max() < 1.5 * np.median(steps):
        return GivenPitch(times, f0, True)
    return GivenPitch(times[voiced], f0[voiced], False)


_LOWEST_F0, _HIGHEST_F0 = 20, 5000  # Hz
_UNVOICED = ("--undefined--", "undefined", "nan", "na")
_LAYOUTS = (
    "Give a line per 10 ms with F0 in Hz (0 if unvoiced) and then 0 or 1 for voicing, "
    "or lines with a time in seconds and then F0 in Hz, with spaces in between."
)


def _parse_f0_ascii(text: str, path: Path) -> tuple[FloatArray | None, FloatArray]:
    """From columns of text: the times, or None where the lines are frames of 10 ms; and F0 in Hz, 0 where unvoiced."""
    lines = list(dropwhile(lambda line: _is_heading(line[1]), enumerate(text.rstrip().split("\n"), 1)))
    if not lines:
        raise FormatError(f"{path} holds no F0 values. {_LAYOUTS}")
    has_points = any("." in line for _, line in lines)
    rows = [_numbers(line, has_points) for _, line in lines]
    for (number, line), row in zip(lines, rows, strict=True):
        if not row:
            raise _line_error(path, number, line)
    first = np.array([row[0] for row in rows])
    second = np.array([row[1] if len(row) > 1 else 1.0 for row in rows])
    steps = np.diff(first)
    # Times rise on every line, and by less than a second.
    first_rises = len(steps) > 0 and bool(np.all(steps > 0)) and np.median(steps) < 1
    if second.max() >= _LOWEST_F0 and first_rises:
        times, f0 = first, np.maximum(second, 0.0)  # some trackers write -1 where there is no voice
    elif (first_rises and first[0] < _LOWEST_F0) or (second.max() >= _LOWEST_F0 and np.all(steps >= 0)):
        raise FormatError(
            f"{path} has neither F0 nor times in seconds, followed by F0, in its first column. {_LAYOUTS}"
        )
    else:
        times, f0 = None, np.where(second != 0, first, 0.0)
    impossible = np.flatnonzero((f0 != 0) & ((f0 < _LOWEST_F0) | (f0 >= _HIGHEST_F0)))
    if len(impossible):
        raise _line_error(path, *lines[impossible[0]])
    return times, f0


def _is_heading(line: str) -> bool:
    """Whether a line is empty, a comment, or the names of the columns."""
    return not re.match(r'[\s"]*[-+.,0-9]', line) and not _numbers(line, has_points=True)


def _numbers(line: str, has_points: bool) -> list[float]:
    """A line's numbers; none if it has anything else. In a file without decimal points, commas stand for them."""
    cells = re.findall(r'[^\s;,"]+' if has_points else r'[^\s;"]+', line)
    if not has_points and len(cells) == 1 and "," in line:
        return []  # "120,1" could be one number or two
    try:
        row = [0.0 if cell.lower() in _UNVOICED else float(cell.rstrip(",").replace(",", ".")) for cell in cells]
    except ValueError:
        return []
    return row if all(map(math.isfinite, row[:2])) else []


def _line_error(path: Path, number: int, line: str) -> FormatError:
    return FormatError(f'{path}, line {number}, reads "{line[:40].strip()}". {_LAYOUTS}')
