"""What the plugin asks and is told. The docstring of the `bridge` package describes the files that hold them."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import progress
from ..formats.source import Source
from ..formats.tables import Table

# The values of each key in the request file, in their order. A key that is not there has none.
Request = dict[str, list[str]]
# The letters of a line that the Info window shows as Praat 7 opens it, less the indent.
_INFO_WIDTH = 80
# A path stays whole, so that it can be copied.
_WHOLE_WORDS: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}


def sources_of(request: Request) -> list[Source]:
    """The recordings that Praat has handed over."""
    return [
        Source(sound, textgrid or None, name=name, is_excerpt=request["excerpt"] == ["1"])
        for name, sound, textgrid in zip(request["name"], request["sound"], request["textgrid"], strict=True)
    ]


def sources_in_turn(request: Request) -> Iterator[Source]:
    """The request's recordings one by one, each with its share of the progress bar."""
    sources = sources_of(request)
    subjects = request["name"]
    if len(sources) > 1:
        subjects = [f"{name} ({number} of {len(sources)})" for number, name in enumerate(subjects, 1)]
    return progress.each(sources, subjects=subjects)


@dataclass
class Reply:
    """What goes back to Praat: `objects` as (name, file content), `values` for the script, and text and errors."""

    objects: list[tuple[str, bytes]] = field(default_factory=list)
    values: dict[str, object] = field(default_factory=dict)
    text: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    closing_lines: list[str] = field(default_factory=list)  # of each report

    def add_report(self, title: str, lines: Iterable[str], *, with_closing_lines: bool = True) -> None:
        """Add a report for the Info window, in the shape by which the plugin knows its own reports."""
        lines = [*lines, *self.closing_lines] if with_closing_lines else lines
        wrapped = (f"   {part}" for line in lines for part in textwrap.wrap(line, _INFO_WIDTH, **_WHOLE_WORDS))
        self.text.append("\n".join([f"Prosody of {title}", *wrapped]))

    def add_output(self, text: str) -> None:
        """Add what a terminal command has printed, with its sentences wrapped. The lines of a table stay whole."""
        lines = (
            line
            if "  " in line.strip()
            else textwrap.fill(line, _INFO_WIDTH + 3, subsequent_indent="   ", **_WHOLE_WORDS)
            for line in text.strip().splitlines()
        )
        self.text.append("\n".join(lines))

    def add_text_object(self, name: str, text: str) -> None:
        """Add an object for Praat to read from this text, such as a TextGrid or a Table."""
        # With a byte-order mark, Praat reads it rightly whatever its text preferences are.
        self.objects.append((name, text.encode("utf-16", errors="replace")))

    def add_table(self, name: str, table: Table) -> None:
        """Add a Table. Praat refuses tab-separated text without rows, so such a table goes in Praat's own format."""
        if table.rows:
            self.add_text_object(name, table.tab_separated())
            return
        columns = ['"' + column.replace('"', '""') + '"' for column in table.columns]
        lines = ['File type = "ooTextFile"', 'Object class = "Table"', "", str(len(columns)), *columns, "0"]
        self.add_text_object(name, "\n".join(lines) + "\n")
