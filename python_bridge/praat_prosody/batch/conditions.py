"""The conditions of an experiment's trials: from a spreadsheet (--design), or from the file names (--name-fields)."""

import contextlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..errors import FormatError, OptionError, first_few
from ..formats.atomic import write_atomically
from ..formats.corpus import AUDIO_SUFFIXES, MEDIA_SUFFIXES, RECORDS_FOLDER, comparable
from ..formats.sheets import read_sheet
from ..formats.tables import Row

SPEAKER = "speaker"
# It holds JSON, but a file with that suffix would be taken for the record of a recording.
_STORED = Path(RECORDS_FOLDER, "trials.conditions")
_STORED_VERSION = 1
_SUFFIXES = (*AUDIO_SUFFIXES, *MEDIA_SUFFIXES, ".textgrid", ".txt")
_FILE_HEADINGS = re.compile("file|recording|sound|audio|wav")
_LISTED = 20


class Conditions(NamedTuple):
    """One trial's value in each column, and its speaker if one of those tells them."""

    cells: Mapping[str, str] = {}
    speaker: str = ""


def design_cells(
    path: Path, names: Sequence[str], encoding: str | None, notices: list[str]
) -> dict[str, dict[str, str]]:
    """The cells of each recording by its name; empty ones if the sheet has no row for it.

    The column that names the recordings joins them. Those without a row, and rows without one, go to `notices`.
    """
    rows, finder = read_sheet(path, encoding), _NameFinder(names)
    columns = list(rows[0].cells) if rows else []
    key = _name_column(rows, columns, finder)
    row_of: dict[str, Row] = {}
    strays = []
    for row in rows:
        found = finder.find(row[key])
        if len(found) > 1:
            raise FormatError(
                f'{path}, line {row.line}: "{row[key]}" could be {" or ".join(found[:2])}. Add the folder to the name.'
            )
        if not found:
            strays.append(f"{row[key] or '(empty)'} (line {row.line})")
        elif (first := row_of.setdefault(found[0], row)).cells | {key: ""} != row.cells | {key: ""}:
            raise FormatError(f"{path} has two rows for {found[0]}, in lines {first.line} and {row.line}. Keep one.")
    if not row_of:
        raise FormatError(
            f'No column of {path} names any of the recordings, such as "{names[0]}" (columns: {", ".join(columns)}). '
            "Give it a column of file names, and a first line with the names of the columns."
        )
    if without_row := [name for name in names if name not in row_of]:
        notices.append(
            f"{len(without_row)} recording(s) have no row in {path.name}: {first_few(without_row, _LISTED)}."
        )
    if strays:
        notices.append(
            f"{len(strays)} row(s) of {path.name} have no recording in this run, and were ignored: "
            f"{first_few(strays, _LISTED)}."
        )
    notices += _spellings(list(row_of.values()), [column for column in columns if column != key])
    # Every table has a column "file" already.
    shown = [column for column in columns if (column, key) != ("file", "file")]
    return {name: {column: row_of[name][column] if name in row_of else "" for column in shown} for name in names}


def _name_column(rows: Sequence[Row], columns: Sequence[str], finder: "_NameFinder") -> str:
    """The column that names the recordings. If their names are numbers, other columns of numbers may seem to, too."""
    found = {column: [finder.find(row[column]) for row in rows] for column in columns}

    def evidence(column: str) -> tuple[bool, bool, int]:
        count = len({name for names in found[column] for name in names})
        has_suffixes = any(row[column].casefold().endswith(_SUFFIXES) for row in rows)
        is_likely = count > 0 and 2 * count >= most
        return is_likely and has_suffixes, is_likely and bool(_FILE_HEADINGS.search(column.casefold())), count

    most = max((len({name for names in of_column for name in names}) for of_column in found.values()), default=0)
    best = max(columns, key=evidence, default="")
    if rivals := [column for column in columns if evidence(column) == evidence(best) and found[column] != found[best]]:
        raise FormatError(
            f'In {rows[0].path}, both the column "{best}" and the column "{rivals[0]}" could name the recordings. '
            'Call the right one "file", and write its names with their ending, as in 1.wav.'
        )
    return best


def _spellings(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[str]:
    """A notice for each column with values that may be slips of the keyboard for one another."""
    for column in columns:
        alike = defaultdict(set)
        for row in rows:
            alike[row[column].casefold().removesuffix(".0").rstrip(".")].add(row[column])
        if spellings := next((sorted(values) for values in alike.values() if len(values) > 1), None):
            yield (
                f'The column {column} of {rows[0].path.name} has both "{spellings[0]}" and "{spellings[1]}", which '
                "count as different. If they are the same, spell them alike."
            )


class _NameFinder:
    """Finds the recordings that a cell names, with or without their suffix and folders, and in any case."""

    def __init__(self, names: Sequence[str]) -> None:
        self._by_stem: dict[str, list[tuple[list[str], str]]] = defaultdict(list)
        for name in names:
            *folders, stem = comparable(name).split("/")
            self._by_stem[stem].append((folders[::-1], name))

    def find(self, cell: str) -> list[str]:
        """Those whose folders, as far as both are known, are the cell's."""
        *folders, stem = comparable(cell).replace("\\", "/").split("/")
        if stem not in self._by_stem and stem.endswith(_SUFFIXES):
            stem = stem.rpartition(".")[0]
        given = [folder for folder in reversed(folders) if folder != "."]
        candidates = self._by_stem.get(stem, [])
        exact = [name for known, name in candidates if known == given]
        return exact or [name for known, name in candidates if known[: len(given)] == given[: len(known)]]


def name_cells(pattern: str, names: Sequence[str], notices: list[str]) -> dict[str, dict[str, str]]:
    """The fields of each name, by a `pattern` like speaker_condition_item. A field that is * or empty is passed over.

    Fields are separated by _, -, a point, a space or the / after a folder, as in the names.
    """
    parts = re.split(r"([-_. /])", pattern)
    fields, separators = parts[::2], parts[1::2]
    named = [field for field in fields if field not in ("", "*")]
    if not named or len(set(named)) < len(named):
        raise OptionError(f'--name-fields cannot be "{pattern}". Name each field once, as in speaker_condition_item.')
    value = f"([^/{re.escape(''.join(separators))}]*)"
    expression = re.compile(value + "".join(re.escape(separator) + value for separator in separators))
    cells, misfits = {}, []
    for name in names:
        match = expression.fullmatch("/".join(PurePosixPath(name).parts[-1 - separators.count("/") :]))
        values = dict(zip(fields, match.groups(), strict=True)) if match else {}
        cells[name] = {field: values.get(field, "") for field in named}
        misfits += [] if match else [name]
    if len(misfits) == len(names):
        raise OptionError(
            f'--name-fields {pattern} has {len(fields)} fields, and fits no name, such as "{names[0]}". Give a '
            "field for each part of the names, and * for one that you do not need."
        )
    if misfits:
        notices.append(f"{len(misfits)} name(s) do not have the fields {pattern}: {first_few(misfits, _LISTED)}.")
    return cells


def stored_conditions(folder: Path) -> dict[str, Conditions]:
    """The conditions that earlier runs have given the recordings of a results folder, by name."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        trials = json.loads((folder / _STORED).read_bytes())["trials"]
        return {name: Conditions(dict(trial["cells"]), trial[SPEAKER]) for name, trial in trials.items()}
    return {}


def store_conditions(folder: Path, conditions: Mapping[str, Conditions]) -> None:
    """Remember these in a results folder, so that later runs and the review keep their columns."""
    trials = {name: trial._asdict() for name, trial in (stored_conditions(folder) | dict(conditions)).items()}
    write_atomically(folder / _STORED, json.dumps({"version": _STORED_VERSION, "trials": trials}))
