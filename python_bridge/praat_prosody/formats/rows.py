"""Small tables that users edit, in a text editor or a spreadsheet."""

import csv
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import FormatError
from .text import read_text, with_plain_spaces


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def refuse(self, column: str, wanted: str) -> FormatError:
        return FormatError(f'{self.path}, line {self.line}: {column} cannot be "{self[column]}". Give {wanted}.')

    def choice(self, column: str, choices: Sequence[str]) -> str:
        chosen = unicodedata.normalize("NFKC", self[column]).lower()
        if chosen not in choices:
            raise self.refuse(column, "one of " + ", ".join(choice or "nothing" for choice in choices))
        return chosen

    def number(self, column: str, low: float, high: float) -> float:
        try:
            value = float(self[column].replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise self.refuse(column, f"a number from {low:g} to {high:g}")
        return value


def read_rows(path: Path, columns: Sequence[str], encoding: str | None = None) -> list[Row]:
    """The rows under the header that names `columns`, separated by tabs, semicolons or commas. # starts a comment."""
    text = with_plain_spaces(read_text(path, encoding))
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t;,")]
    lines = [(n, line) for n, line in lines if not line.lstrip('"').startswith("#")]
    try:
        for at, (_, line) in enumerate(lines[:10]):
            for delimiter in "\t;,":
                header = [cell.lower() for cell in _cells(line, delimiter)]
                if set(columns) <= set(header):
                    return [_row(path, n, header, _cells(row, delimiter)) for n, row in lines[at + 1 :]]
    except csv.Error as cause:
        raise FormatError(f"{path} is not a table ({cause}). Save it as tab-separated text.") from None
    raise FormatError(f"{path} has no header line. Start it with these columns, between tabs: {', '.join(columns)}.")


def _cells(line: str, delimiter: str) -> list[str]:
    return [
        unicodedata.normalize("NFC", cell.strip())
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    ]


def _row(path: Path, line: int, header: list[str], cells: list[str]) -> Row:
    if any(cells[len(header) :]):
        raise FormatError(f"{path}, line {line}, has more cells than the header. Separate the columns with tabs.")
    return Row(path, line, dict(zip(header, cells, strict=False)))
