"""F0 as columns of text: Mixdorff's .f0_ascii, and the lists of time and F0 that people save under that name."""

import math
import re
from pathlib import Path

import numpy as np

from ..arrays import FloatArray
from ..errors import FormatError

_LOWEST_F0, _HIGHEST_F0 = 20, 5000
_UNVOICED = ("--undefined--", "undefined", "nan", "na")
_LAYOUTS = (
    "Give a line per 10 ms with F0 in Hz (0 if unvoiced) and then 0 or 1 for voicing, "
    "or lines with a time in seconds and then F0 in Hz, with spaces in between."
)


def parse_f0_ascii(text: str, path: Path) -> tuple[FloatArray | None, FloatArray]:
    """The times, or None where the lines are frames of 10 ms; and F0 in Hz, 0 where unvoiced."""
    lines = list(enumerate(text.rstrip().split("\n"), 1))
    while lines and _is_heading(lines[0][1]):
        lines.pop(0)
    if not lines:
        raise FormatError(f"{path} holds no F0 values. {_LAYOUTS}")
    has_points = any("." in line for _, line in lines)
    rows = [_numbers(line, has_points) for _, line in lines]
    for (number, line), row in zip(lines, rows, strict=True):
        if not row:
            raise _refusal(path, number, line)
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
    if len(impossible := np.flatnonzero((f0 != 0) & ((f0 < _LOWEST_F0) | (f0 >= _HIGHEST_F0)))):
        raise _refusal(path, *lines[impossible[0]])
    return times, f0


def _is_heading(line: str) -> bool:
    """An empty line, a comment, or the names of the columns."""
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


def _refusal(path: Path, number: int, line: str) -> FormatError:
    return FormatError(f'{path}, line {number}, reads "{line[:40].strip()}". {_LAYOUTS}')
