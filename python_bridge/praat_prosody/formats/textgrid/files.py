"""Reading and writing TextGrids. Praat's own parser sees every file, and nothing may go missing on the way."""

import re
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import parselmouth

from ...errors import FormatError, OutputError
from ..atomic import write_atomically
from ..praat_values import BINARY_MARK
from ..text import WESTERN, decode, read_bytes
from ..tiers import Grid, Mark, Tier
from .check import listed_grid
from .repair import with_usable_times

_LINE_BREAK = re.compile("\r\n|[\r\f\x85\u2028\u2029]")


def read_textgrid(
    path: Path, encoding: str | None = None, notices: list[str] | None = None, name: str = "", *, repair: bool = False
) -> Grid:
    """A TextGrid in any of Praat's formats. A guess at its code page, and what was mended, is added to `notices`."""
    data, name = read_bytes(path), name or str(path)
    content, guessed = (data, False) if data.startswith(BINARY_MARK) else decode(data, name, encoding)
    grid = with_usable_times(listed_grid(content, name), name, notices, repair=repair)
    if guessed and notices is not None:
        notices.append(f"{path.name} is not Unicode and was read as {WESTERN}. If letters look wrong, use --encoding.")
    return _confirmed_by_praat(grid, name)


def _confirmed_by_praat(grid: Grid, name: str) -> Grid:
    """The grid as Praat's parser reads it. Raises a FormatError if that loses or changes a mark."""
    parsed = from_parselmouth(to_parselmouth(grid, name), name)
    for number, (listed, kept) in enumerate(zip(grid.tiers, parsed.tiers, strict=True), 1):
        if lost := _comparable(listed) - _comparable(kept):
            raise FormatError(
                f'{name} is damaged in tier {number} "{listed.name}": Praat would lose or change '
                f'"{min(lost).text[:40]}" at {min(lost).start:g} s. Repair it in a text editor, or restore a copy.'
            )
    return replace(parsed, is_mended=grid.is_mended)


def _comparable(tier: Tier) -> set[Mark]:
    """A tier's marks with one kind of line break in their labels, since Praat reads all kinds as the same."""
    return {mark._replace(text=_LINE_BREAK.sub("\n", mark.text)) for mark in tier.marks}


def write_textgrid(grid: Grid, path: Path) -> None:
    """Write a TextGrid in Praat's long text format, in UTF-8."""
    write_atomically(path, textgrid_bytes(grid, path))


def textgrid_bytes(grid: Grid, path: Path) -> bytes:
    """Praat's long text format in UTF-8, for writing to `path`, once Praat has read all of it back."""
    try:
        with_usable_times(grid, path.name)
        _confirmed_by_praat(grid, path.name)
    except FormatError as cause:
        raise OutputError(f"{path} was not written, because Praat could not read it whole: {cause}") from None
    return long_text(grid).encode()


def long_text(grid: Grid) -> str:
    """Praat's long text format, with all the digits that each time needs to stay the same."""
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]
    lines += [f"xmin = {_number(grid.start)}", f"xmax = {_number(grid.end)}"]
    lines += ["tiers? <exists>", f"size = {len(grid.tiers)}", "item []:"]
    for number, tier in enumerate(grid.tiers, 1):
        kind, items = ("IntervalTier", "intervals") if tier.is_interval else ("TextTier", "points")
        lines.append(f"    item [{number}]:")
        head = [f'class = "{kind}"', f"name = {_quoted(tier.name)}", f"xmin = {_number(tier.start)}"]
        head += [f"xmax = {_number(tier.end)}", f"{items}: size = {len(tier.marks)}"]
        lines += [" " * 8 + line for line in head]
        for index, (start, end, text) in enumerate(tier.marks, 1):
            lines.append(f"        {items} [{index}]:")
            if tier.is_interval:
                fields = [f"xmin = {_number(start)}", f"xmax = {_number(end)}", f"text = {_quoted(text)}"]
            else:
                fields = [f"number = {_number(start)}", f"mark = {_quoted(text)}"]
            lines += [" " * 12 + field for field in fields]
    # As in Praat's files, a line with a value ends in a space, except the two of the header.
    return "".join(line + (" \n" if " = " in line and i > 1 else "\n") for i, line in enumerate(lines))


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def to_parselmouth(grid: Grid, name: str = "The TextGrid") -> parselmouth.TextGrid:
    """The grid as a Parselmouth TextGrid, by way of a temporary file. `name` stands for it in messages."""
    with tempfile.TemporaryDirectory(prefix="praat-prosody-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", parselmouth.PraatWarning)
        path = Path(folder, "grid.TextGrid")
        path.write_bytes(long_text(grid).encode(errors="replace"))
        try:
            return parselmouth.read(str(path))
        except parselmouth.PraatError as cause:
            reason = str(cause).splitlines()[0]
            raise FormatError(f"{name} is refused by Praat: {reason} Repair it, or restore a copy.") from None


def from_parselmouth(textgrid: parselmouth.TextGrid, name: str = "The TextGrid") -> Grid:
    """The tiers of a Parselmouth TextGrid. `name` stands for it in messages."""
    # One text file is far quicker than a call to Praat per label. (The binary format cuts labels at 65,535 letters.)
    with tempfile.TemporaryDirectory(prefix="praat-prosody-") as folder:
        path = Path(folder, "grid.TextGrid")
        textgrid.save(str(path), "SHORT_TEXT")
        return listed_grid(decode(path.read_bytes(), name)[0], name)


def from_tgt(textgrid: Any, name: str = "The TextGrid") -> Grid:
    """A `tgt.TextGrid`, with the empty intervals that tgt leaves out put back."""
    if not textgrid.tiers:
        raise FormatError(f"{name} has no tiers. Add one, or leave the TextGrid out.")
    start, end = float(textgrid.start_time), float(textgrid.end_time)
    tiers = []
    for tier in textgrid.tiers:
        is_interval = tier.tier_type() == "IntervalTier"
        marks: list[Mark] = []
        for item in tier:
            reached = marks[-1].end if marks else start
            if is_interval and float(item.start_time) > reached:
                marks.append(Mark(reached, float(item.start_time), ""))
            marks.append(Mark(float(item.start_time), float(item.end_time), item.text))
        reached = marks[-1].end if marks else start
        if is_interval and reached < end:
            marks.append(Mark(reached, end, ""))
        tiers.append(replace(Tier(tier.name, is_interval, tuple(marks)), start=start, end=end))
    return Grid(start, end, tuple(tiers))


def grid_of_object(given: Any, label: str, notices: list[str] | None = None, *, repair: bool = False) -> Grid:
    """The tiers of a TextGrid of Parselmouth or of tgt, with their times checked like those of a file.

    `label` stands for it in messages. What was accepted or mended is added to `notices`.
    """
    if isinstance(given, parselmouth.TextGrid):
        return with_usable_times(from_parselmouth(given, label), label, notices, repair=repair)
    if hasattr(given, "get_tier_names"):
        return with_usable_times(from_tgt(given, label), label, notices, repair=repair)
    raise FormatError(f"{label} is a {type(given).__name__}. Give a file name, or a TextGrid of Parselmouth or tgt.")
