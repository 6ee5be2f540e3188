"""Transcripts in columns: a spreadsheet's table, ELAN's or Whisper's export, or labels with a start and an end."""

import csv
import io
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import FormatError
from .cues import CLOCK, TimedText, clock_seconds, in_seconds

_SEPARATORS = "\t;,|"
# What the heading of each column begins with, in English, German, French, Spanish and Dutch; the preferred first.
_HEADINGS = {
    "text": (
        "text",
        "tekst",
        "transcri",
        "transkri",
        "utterance",
        "content",
        "inhalt",
        "sentence",
        "annotation",
        "word",
    ),
    "start": ("start", "begin", "onset", "from", "tmin", "xmin", "anfang", "début", "inicio", "time", "zeit"),
    "end": ("end", "stop", "offset", "tmax", "xmax", "fin", "eind"),
    "speaker": ("speaker", "participant", "sprecher", "spreker", "locuteur", "hablante", "name", "who", "tier"),
}
# A title or remarks may stand above the heading, in up to this many lines.
_LINES_ABOVE = 10
_NUMBER = re.compile(r"[0-9]{1,15}(?:[.,][0-9]{0,20})?(?:[eE][-+]?[0-9]{1,2})?")
_TIME = re.compile(rf"\[?({CLOCK}|{_NUMBER.pattern}) ?(?:m?s)?\]?")
# A line of HTK, Audacity or TIMIT: a start, an end, and the label if there is one.
_LABEL = re.compile(rf"[^\S\n]*({_NUMBER.pattern})[^\S\n]+({_NUMBER.pattern})(?:[^\S\n]+(.*))?")


class _Columns(NamedTuple):
    """The index of each column; None if the table lacks it."""

    text: int
    start: int | None = None
    end: int | None = None
    speaker: int | None = None


def read_columns(text: str, name: str, *, needs_heading: bool = False) -> list[TimedText] | None:
    """A cue for each row; None if the text is no table. `name` is for messages."""
    readings = [_rows(text, separator) for separator in _SEPARATORS if separator in text]
    for rows in readings:
        for place, (_, cells) in enumerate(rows[: min(_LINES_ABOVE, len(rows) - 1)]):
            columns = _named_columns(cells)
            # A sentence may have such words between its commas too.
            if columns and len(rows[place + 1][1]) > columns.text and not cells[-1].endswith((".", "?", "!")):
                return _cues(rows[place + 1 :], columns, name)
    if needs_heading:
        return None
    for rows in readings:
        if columns := _columns_by_content([cells for _, cells in rows]):
            return _cues(rows, columns, name)
    return _labels(text, name)


def _rows(text: str, separator: str) -> list[tuple[int, list[str]]]:
    """The number and the cells of each line that has any. Between tabs, a quotation mark may be part of the text."""
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        rows = [(reader.line_num, cells) for cells in reader]
    except csv.Error:
        rows = list(enumerate((line.split(separator) for line in text.split("\n")), 1))
    stripped = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    return [(number, cells) for number, cells in stripped if any(cells)]


def _named_columns(cells: Sequence[str]) -> _Columns | None:
    """The columns, if these cells are the names of a column of text and of one of times or speakers."""
    names = [cell.lower() for cell in cells]
    if len(names) < 2 or any(len(name) > 40 for name in names):
        return None
    found: dict[str, int] = {}
    for column, beginnings in _HEADINGS.items():
        fitting = [at for start in beginnings for at, name in enumerate(names) if name.startswith(start)]
        free = [at for at in fitting if at not in found.values() and not re.search(r"\bid\b|_id|num", names[at])]
        is_short = [len(names[at].split()) < 2 or column in ("start", "end") for at in free]
        if free and (is_short[0] or (len(names[free[0]].split()) == 2 and "start" in found)):
            found[column] = free[0]
    return _Columns(**found) if "text" in found and ("start" in found or "speaker" in found) else None


def _columns_by_content(rows: Sequence[Sequence[str]]) -> _Columns | None:
    """The columns of a table without a heading, if it has a start and an end in nine rows of ten."""

    def column(at: int) -> list[str]:
        return [cells[at] if at < len(cells) else "" for cells in rows]

    columns = [column(at) for at in range(min(max(map(len, rows), default=0), 30))]
    timed = [at for at, cells in enumerate(columns) if sum(map(_is_time, cells)) > 0.9 * len(rows)]
    clocks = [at for at in timed if any(":" in cell for cell in columns[at])]
    # ELAN may write each time in several ways, and a first column may number the rows.
    timed = clocks if len(clocks) > 1 else [at for at in timed if len(timed) == 2 or not _counts_rows(columns[at])]
    others = [
        at for at, cells in enumerate(columns) if at not in timed and any(re.search(r"[^\W\d]", c) for c in cells)
    ]
    if len(timed) < 2 or not others:
        return None
    spans = [(_seconds(a), _seconds(b)) for a, b in zip(*(columns[at] for at in timed[:2]), strict=True)]
    if any(start > end for start, end in spans):
        return None
    # Names come again and again, so the text has the most different letters. Translations stand after it.
    lengths = {at: sum(map(len, set(columns[at]))) for at in others}
    text = next(at for at in others if lengths[at] > 0.7 * max(lengths.values()))
    names = [at for at in others if at < text and max(len(cell.split()) for cell in columns[at]) <= 3]
    return _Columns(text, timed[0], timed[1], max(names[::-1], key=lambda at: len(set(columns[at])), default=None))


def _is_time(cell: str) -> bool:
    return _TIME.fullmatch(cell) is not None


def _counts_rows(cells: Sequence[str]) -> bool:
    return [cell.lstrip("0") for cell in cells] == [str(number) for number in range(1, len(cells) + 1)]


def _seconds(cell: str) -> float:
    """The number in a cell, or the seconds of a time with minutes; NaN if it has neither."""
    if not (time := _TIME.fullmatch(cell)):
        return math.nan
    return clock_seconds(time[1]) if ":" in time[1] else float(time[1].replace(",", "."))


def _cues(rows: Sequence[tuple[int, Sequence[str]]], columns: _Columns, name: str) -> list[TimedText]:
    """The cues of the rows with text. An empty cell of times is no time."""
    cues = []
    width = min((len(cells) for _, cells in rows if len(cells) > columns.text), default=0)
    for line, cells in rows:
        text, start, end, speaker = (cells[at] if at is not None and at < len(cells) else "" for at in columns)
        if columns.text == width - 1:
            text = ", ".join(filter(None, cells[columns.text :]))  # its commas may not have been quoted
        times = [_seconds(start) if start else -math.inf, _seconds(end) if end else math.inf]
        if text and not times[0] <= times[1]:
            raise FormatError(
                f'{name}, line {line}, has the times "{start}" and "{end}". Give a start and a later end, as in 62.5 '
                "or 00:01:02.500."
            )
        cues += [TimedText(text, times[0], times[1], speaker.rstrip(": "))] if text else []
    has_clock_times = columns.start is not None and any(":" in "".join(cells[columns.start :][:1]) for _, cells in rows)
    return cues if has_clock_times else in_seconds(cues)


def _labels(text: str, name: str) -> list[TimedText] | None:
    """The cues of lines that begin with a start and an end, between spaces; None if the text has others."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    rows = [(number, [*label.groups("")]) for number, line in lines if (label := _LABEL.fullmatch(line.rstrip()))]
    if len(rows) <= 0.9 * len(lines) or any(_seconds(start) > _seconds(end) for _, (start, end, _) in rows):
        return None
    # A single sentence may begin with two numbers.
    is_sentence = len(rows) == 1 and rows[0][1][1].isdecimal() and not (rows[0][1][0] == "0" and len(rows[0][1][1]) > 3)
    return None if is_sentence else _cues(rows, _Columns(2, 0, 1), name)
