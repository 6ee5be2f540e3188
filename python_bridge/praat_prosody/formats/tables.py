"""Tidy tables, and their text for R, spreadsheets and Praat."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

Cell = str | float | int | None
_NUMBER = re.compile(r"[-+]?[0-9.]+(e[-+]?[0-9]+)?")


@dataclass(frozen=True)
class Table:
    """One row per observation. None is a missing value."""

    columns: tuple[str, ...]
    rows: Sequence[Sequence[Cell]] = ()

    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def csv(self) -> str:
        """CSV with a byte-order mark, by which Excel knows UTF-8, and NA for missing values.

        A label that a spreadsheet would run as a formula ("+H", "-id") gets a leading apostrophe.
        """
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(self.columns)
        writer.writerows([_inert(_shown(cell, "NA")) for cell in row] for row in self.rows)
        return "\ufeff" + text.getvalue()

    def tab_separated(self) -> str:
        """For Praat's `Read Table from tab-separated file`."""
        rows = [self.columns, *self.rows]
        return "".join(
            "\t".join(re.sub(r"[\t\r\n]", " ", _shown(cell, "?")) or "?" for cell in row) + "\n" for row in rows
        )

    def aligned(self) -> str:
        """For reading in a terminal or in Praat's Info window."""
        rows = [[_shown(cell, "-", digits=3) for cell in row] for row in (self.columns, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _shown(cell: Cell, missing: str, digits: int = 6) -> str:
    if isinstance(cell, float):
        return repr(round(float(cell), digits) + 0.0) if math.isfinite(cell) else missing
    return missing if cell is None else str(cell)


def _inert(text: str) -> str:
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBER.fullmatch(text) else text
