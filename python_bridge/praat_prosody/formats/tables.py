"""Tables: writing the tidy tables of results, and reading the small ones that users edit.

Results are written for R, spreadsheets and Praat. Users' tables may come from a text editor or a spreadsheet.
"""

import contextlib
import csv
import io
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import FileInUseError, FormatError, OutputError
from .atomic import write_atomically
from .text import read_text, with_plain_spaces

Cell = str | float | int | None
_NUMBER = re.compile(r"[-+]?[0-9.]+(e[-+]?[0-9]+)?")


class TableGuide(NamedTuple):
    """What a table's rows are, and what each column means, in their order. docs/columns.md is written from these."""

    rows: str
    columns: Mapping[str, str]
    time_columns: tuple[str, str] | None = None  # those of a row's start and end, if it is about a time
    cues: tuple[str, ...] = ()  # the columns that only show what a model weighs

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)


@dataclass(frozen=True)
class Table:
    """One row per observation. None is a missing value."""

    columns: tuple[str, ...]
    rows: Sequence[Sequence[Cell]] = ()

    def records(self) -> list[dict[str, Cell]]:
        """The rows, each as a dictionary by column name."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def with_column(self, name: str, cells: Sequence[Cell]) -> "Table":
        """The table with one more column at its right. `cells` has a value per row."""
        return Table((*self.columns, name), [(*row, cell) for row, cell in zip(self.rows, cells, strict=True)])

    def csv(self) -> str:
        """CSV with a byte-order mark, by which Excel knows UTF-8, and NA for missing values.

        A label that a spreadsheet would run as a formula ("+H", "-id") gets a leading apostrophe.
        """
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(self.columns)
        writer.writerows([_escape_formula(_cell_text(cell, "NA")) for cell in row] for row in self.rows)
        return "\ufeff" + text.getvalue()

    def tab_separated(self) -> str:
        """The text for Praat's `Read Table from tab-separated file`, with ? for missing values."""
        rows = [self.columns, *self.rows]
        return "".join(
            "\t".join(re.sub(r"[\t\r\n]", " ", _cell_text(cell, "?")) or "?" for cell in row) + "\n" for row in rows
        )

    def aligned(self) -> str:
        """The text in aligned columns, for reading in a terminal or in Praat's Info window."""
        rows = [[_cell_text(cell, "-", digits=3) for cell in row] for row in (self.columns, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def stacked(tables: Sequence[Table]) -> Table:
    """The rows of all these tables under all their columns. Where a table lacks a column, its values are missing."""
    columns = tuple(dict.fromkeys(column for table in tables for column in table.columns))
    rows: list[Sequence[Cell]] = []
    for table in tables:
        if table.columns == columns:
            rows += table.rows
        else:
            rows += [tuple(map(record.get, columns)) for record in table.records()]
    return Table(columns, rows)


def records_of(tables: Mapping[str, Table], name: str) -> list[dict[str, Any]]:
    """The rows of the table with this name, each by column; none if there is no such table."""
    return tables[name].records() if name in tables else []


def shown_tables(tables: Mapping[str, Table]) -> dict[str, Table]:
    """All tables except those whose names start with _, which only pass sums on to a corpus."""
    return {name: table for name, table in tables.items() if not name.startswith("_")}


def write_csv_files(folder: Path, tables: Mapping[str, Table]) -> list[str]:
    """Write each table as NAME.csv, and return a message for each that could not be written.

    One failure does not keep the other tables from being written.
    """
    problems = []
    for title, table in tables.items():
        path, spare = folder / f"{title}.csv", folder / f"{title} (not yet replaced).csv"
        try:
            write_atomically(path, table.csv())
        except FileInUseError as problem:
            problems.append(f"{problem} It still has the old rows.")
            with contextlib.suppress(OutputError):
                write_atomically(spare, table.csv())
                problems[-1] += f' The new ones are in "{spare.name}" until then.'
        except OutputError as problem:
            problems.append(str(problem))
        else:
            with contextlib.suppress(OSError):
                spare.unlink()
    return problems


def _cell_text(cell: Cell, missing: str, digits: int = 6) -> str:
    """A cell as text, with a float rounded to `digits` decimals. None, NaN and infinity become `missing`."""
    if isinstance(cell, float):
        # Adding 0.0 turns -0.0 into 0.0.
        return repr(round(float(cell), digits) + 0.0) if math.isfinite(cell) else missing
    return missing if cell is None else str(cell)


def _escape_formula(text: str) -> str:
    """The text, with an apostrophe before it if a spreadsheet would take it for a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBER.fullmatch(text) else text


@dataclass(frozen=True)
class Row:
    """A row of a user's table, with its file and line for messages. `row[column]` is empty for a missing cell."""

    path: Path
    line: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def refuse(self, column: str, wanted: str) -> FormatError:
        """The error to raise about this row's cell in `column`. `wanted` says what it should hold."""
        return FormatError(f'{self.path}, line {self.line}: {column} cannot be "{self[column]}". Give {wanted}.')

    def choice(self, column: str, choices: Sequence[str]) -> str:
        """The cell in lower case. Raises a FormatError unless it is one of `choices`."""
        chosen = unicodedata.normalize("NFKC", self[column]).lower()
        if chosen not in choices:
            raise self.refuse(column, "one of " + ", ".join(choice or "nothing" for choice in choices))
        return chosen

    def number(self, column: str, low: float, high: float) -> float:
        """The cell as a number, with a decimal point or comma. Raises a FormatError outside `low` to `high`."""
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
