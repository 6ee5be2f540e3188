"""Spreadsheets as people save them: an Excel workbook, or text with any separator."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from pathlib import Path

from ..errors import FormatError
from .tables import Row
from .text import decode, read_bytes, with_plain_spaces

_SEPARATORS = "\t;,| "
# A title, remarks or headings of several columns may stand above the names of the columns, in up to this many lines.
_LINES_ABOVE = 10


def read_sheet(path: Path, encoding: str | None = None) -> list[Row]:
    """The rows under the names of the columns, as text. Of a workbook, the first sheet that has cells is read."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() in (".ods", ".numbers"):
        raise FormatError(f"{path} is in a format that cannot be read, or has a password. Save it as .xlsx or as CSV.")
    lines = _workbook_lines(data, path) if data.startswith(b"PK") else _text_lines(data, path, encoding)
    cleaned = ([unicodedata.normalize("NFC", with_plain_spaces(cell)).strip() for cell in line] for line in lines)
    numbered = [(number, cells) for number, cells in enumerate(cleaned, 1) if any(cells)]
    if len(numbered) < 2:
        raise FormatError(f"{path} has no rows. Give it a line with the names of the columns, and one for each trial.")
    widths = [sum(map(bool, cells)) for _, cells in numbered[:_LINES_ABOVE]]
    start = next(place for place, width in enumerate(widths) if 2 * width > max(widths))
    names = numbered[start][1]
    if repeated := [name for name, count in Counter(filter(None, names)).items() if count > 1]:
        raise FormatError(f'{path} has two columns named "{repeated[0]}". Rename one.')
    rows = []
    for number, cells in numbered[start + 1 :]:
        if any(cells[len(names) :]):
            raise FormatError(f"{path}, line {number}, has more cells than there are columns. Name each column.")
        padded = zip(names, [*cells, *[""] * len(names)], strict=False)
        rows.append(Row(path, number, {name: cell for name, cell in padded if name}))
    return rows


def _text_lines(data: bytes, path: Path, encoding: str | None) -> list[list[str]]:
    """The cells of each line, by the separator that cuts most lines into the same number of several cells."""
    text = decode(data, str(path), encoding)[0]
    # Excel heeds a first line like this, so some programs write one.
    stated = re.match(r'"?sep=(.)"?\n', text)
    text = "\n" + text[stated.end() :] if stated else text

    def lines_by(separator: str) -> list[list[str]]:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))

    def regular_lines(lines: list[list[str]]) -> int:
        return max(Counter(len(cells) for cells in lines if len(cells) > 1).values(), default=0)

    try:
        readings = [lines_by(separator) for separator in (stated[1] if stated else _SEPARATORS)]
    except csv.Error as cause:
        raise FormatError(f"{path} is not a table ({cause}). Save it as .xlsx or as CSV.") from None
    # Labels have spaces and commas too, so a later separator must do clearly better.
    most = max(map(regular_lines, readings))
    return next(lines for lines in readings if regular_lines(lines) >= most / 2)


def _workbook_lines(data: bytes, path: Path) -> list[list[str]]:
    from openpyxl import load_workbook

    def text_of(value: object) -> str:
        return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            workbook = load_workbook(io.BytesIO(data), data_only=True)
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError) as cause:
        raise FormatError(f"{path} is no whole Excel workbook ({cause}). Save it again as .xlsx or as CSV.") from None
    sheets = ([list(map(text_of, row)) for row in sheet.iter_rows(values_only=True)] for sheet in workbook.worksheets)
    return next((lines for lines in sheets if any(map(any, lines))), [])
