"""Transcripts in columns: a spreadsheet's table, ELAN's or Whisper's export, or labels with a start and an end."""

import csv
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import FormatError
from .cues import CLOCK, TimedText, clock_seconds, in_seconds
from .exported_tiers import tiers_about_speech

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
# The line under the heading of a Markdown table: "|---|:--:|".
_RULE = re.compile(r"(?=.*\|)(?=.*-)[-|:+ \t]+")


class _Columns(NamedTuple):
    """The index of each column; None if the table lacks it."""

    text: int
    start: int | None = None
    end: int | None = None
    speaker: int | None = None
    tier: int | None = None


def read_columns(text: str, name: str, notices: list[str], *, needs_heading: bool = False) -> list[TimedText] | None:
    """A cue for each row; None if the text is no table. `name` is for messages.

    Adds to `notices` which tiers were left out.
    """
    markdown = _markdown_rows(text)
    readings = [markdown] if markdown else [_rows(text, separator) for separator in _SEPARATORS if separator in text]
    for rows in readings:
        for place, (_, cells) in enumerate(rows[: min(_LINES_ABOVE, len(rows) - 1)]):
            columns = _named_columns(cells)
            # A sentence may have such words between its commas too.
            if columns and len(rows[place + 1][1]) > columns.text and not cells[-1].endswith((".", "?", "!")):
                return _cues(_spoken_rows(rows[place + 1 :], columns, name, notices), columns, name)
    if needs_heading:
        return None
    for rows in [markdown[1:]] if markdown else readings:
        if columns := _columns_by_content([cells for _, cells in rows]):
            spoken = _spoken_rows(rows, columns, name, notices)
            # Without the other tiers, the participants may tell the speakers apart as well as the tiers do.
            again = _columns_by_content([cells for _, cells in spoken])
            return _cues(spoken, again if again and again.text == columns.text else columns, name)
    if markdown:
        raise FormatError(f'{name} is a table with unknown columns. Name them "start", "end", "speaker" and "text".')
    return _labels(text, name)


def _markdown_rows(text: str) -> list[tuple[int, list[str]]]:
    """The number and the cells of each row, if the text is mostly a Markdown table."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    table = [(number, line) for number, line in lines if "|" in line]
    if len(table) < 3 or not _RULE.fullmatch(table[1][1]) or 2 * len(table) < len(lines):
        return []

    def cells(line: str) -> list[str]:
        parts = re.split(r"(?<!\\)\|", re.sub(r"\*\*|<br ?/?>", " ", line).removeprefix("|").removesuffix("|"))
        return [part.replace("\\|", "|").strip() for part in parts]

    return [(number, cells(line)) for number, line in table if not _RULE.fullmatch(line)]


def _spoken_rows(
    rows: list[tuple[int, list[str]]], columns: _Columns, name: str, notices: list[str]
) -> list[tuple[int, list[str]]]:
    """The rows without those of translations and notes, if the table has a column of tiers."""
    if (at := columns.tier) is None:
        return rows
    filled = [row for row in rows if len(row[1]) > max(at, columns.text) and row[1][columns.text]]
    tiers = [cells[at] for _, cells in filled]
    times = [_times(cells, columns) for _, cells in filled]
    if not (left_out := tiers_about_speech(tiers, times)):
        return rows
    listing = ", ".join(f'"{tier}"' for tier in left_out[:10])
    notices.append(
        f"These tiers of {Path(name).name} were taken for translations or notes, and are left out: {listing}. "
        "If one holds what was said, export it without the tiers that have the same times, under its speaker's name."
    )
    unwanted = set(left_out)
    return [row for row, tier in zip(filled, tiers, strict=True) if tier not in unwanted]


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
    if "tier" in names:
        found["tier"] = names.index("tier")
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
    speaker = max(names[::-1], key=lambda at: len(set(columns[at])), default=None)
    return _Columns(text, timed[0], timed[1], speaker, tier=min(names, default=None))


def _is_time(cell: str) -> bool:
    return _TIME.fullmatch(cell) is not None


def _counts_rows(cells: Sequence[str]) -> bool:
    return [cell.lstrip("0") for cell in cells] == [str(number) for number in range(1, len(cells) + 1)]


def _seconds(cell: str) -> float:
    """The number in a cell, or the seconds of a time with minutes; NaN if it has neither."""
    if not (time := _TIME.fullmatch(cell)):
        return math.nan
    return clock_seconds(time[1]) if ":" in time[1] else float(time[1].replace(",", "."))


def _cell(cells: Sequence[str], at: int | None) -> str:
    return cells[at] if at is not None and at < len(cells) else ""


def _times(cells: Sequence[str], columns: _Columns) -> tuple[float, float]:
    """A row's start and end. An empty cell is no time."""
    start, end = _cell(cells, columns.start), _cell(cells, columns.end)
    return _seconds(start) if start else -math.inf, _seconds(end) if end else math.inf


def _cues(rows: Sequence[tuple[int, Sequence[str]]], columns: _Columns, name: str) -> list[TimedText]:
    """The cues of the rows with text."""
    cues = []
    width = min((len(cells) for _, cells in rows if len(cells) > columns.text), default=0)
    for line, cells in rows:
        text, start, end, speaker = (_cell(cells, at) for at in columns[:4])
        if columns.text == width - 1:
            text = ", ".join(filter(None, cells[columns.text :]))  # its commas may not have been quoted
        times = _times(cells, columns)
        if text and not times[0] <= times[1]:
            raise FormatError(
                f'{name}, line {line}, has the times "{start}" and "{end}". Give a start and a later end, as in 62.5 '
                "or 00:01:02.500."
            )
        if columns.speaker == columns.tier:
            speaker = speaker.partition("@")[2] or speaker  # as in "tx@Anna"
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
