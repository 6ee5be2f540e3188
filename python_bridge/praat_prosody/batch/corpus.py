"""The recordings of a run, each with its TextGrid and speaker."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import OptionError
from ..formats.annotation_files import ANNOTATION_SUFFIXES, is_elan_or_chat
from ..formats.corpus import companion_file, find_recordings, is_plain_audio, speaker_of
from ..formats.source import Source
from .conditions import SPEAKER, Conditions, design_cells, name_cells
from .options import CorpusOptions


@dataclass(frozen=True, eq=False, repr=False)
class Item:
    """A recording of a corpus. `name` is its path below the input folder, with no suffix; `speaker` may be empty."""

    name: str
    source: Source
    speaker: str
    conditions: Conditions | None = None

    @property
    def textgrid_in_place(self) -> Path:
        """The TextGrid that --in-place writes. An ELAN or CHAT file is never written, and gets one beside it."""
        given = self.source.textgrid
        return given if given and not is_elan_or_chat(given) else (given or self.source.sound).with_suffix(".TextGrid")


def find_items(
    inputs: Sequence[Path],
    options: CorpusOptions,
    speaker: str | None = None,
    *,
    needs_labels: bool = False,
    remembered: Mapping[str, Conditions] = {},
    notices: list[str] | None = None,
    encoding: str | None = None,
) -> tuple[list[Item], dict[str, str]]:
    """The recordings, and the reason for each file that is passed over.

    With `needs_labels`, phone and video files that have no TextGrid are passed over: they are a corpus's raw material.
    The `remembered` conditions serve if the options give none. What does not fit the options' goes to `notices`.
    """
    recordings, given = find_recordings(inputs), options.textgrid
    entries, passed_over = recordings.entries, dict(recordings.passed_over)
    if given is not None and not given.exists():
        raise OptionError(f"--textgrid {given} does not exist. Check the name.")
    if given is not None and not given.is_dir() and len(entries) > 1:
        raise OptionError(f"--textgrid {given} is one file, but there are {len(entries)} recordings. Give a folder.")
    conditions = _conditions(options, [entry.name for entry in entries], encoding, [] if notices is None else notices)
    items = []
    for entry in entries:
        if given is None:
            textgrid = companion_file(entry.path.parent, Path(entry.path.name), ANNOTATION_SUFFIXES)
        elif given.is_dir():
            textgrid = companion_file(given.absolute(), entry.relative, ANNOTATION_SUFFIXES)
        else:
            textgrid = given.absolute()
        if needs_labels and textgrid is None and not is_plain_audio(entry.path):
            passed_over[entry.relative.as_posix()] = "There is no TextGrid to learn from."
            continue
        source = Source(entry.path, textgrid, relative=entry.relative)
        trial = conditions.get(entry.name) or remembered.get(entry.name)
        items.append(
            Item(entry.name, source, _speaker(entry.name, trial, options.speaker_from) or speaker or "", trial)
        )
    if given is not None and not any(item.source.textgrid for item in items):
        raise OptionError(
            f"--textgrid {given} holds none of the recordings' TextGrids. Its subfolders must mirror theirs."
        )
    return items, passed_over


def _conditions(
    options: CorpusOptions, names: Sequence[str], encoding: str | None, notices: list[str]
) -> dict[str, Conditions]:
    """Each recording's conditions by --name-fields and --design; none without those."""
    of_names = name_cells(options.name_fields, names, notices) if options.name_fields else {}
    of_design = design_cells(options.design, names, encoding, notices) if options.design else {}
    conditions = {}
    for name in names if of_names or of_design else ():
        cells = of_names.get(name, {}).copy()
        for column, cell in of_design.get(name, {}).items():
            if cell and cells.get(column) and cells[column].lstrip("0") != cell.lstrip("0"):
                raise OptionError(
                    f'The {column} of {name} is "{cells[column]}" by its name, but "{cell}" in {options.design}. '
                    "Correct one, or give the field another name in --name-fields."
                )
            cells[column] = cells.get(column) or cell
        wanted = (options.speaker_from or SPEAKER).casefold()
        field = next((column for column in cells if column.casefold() == wanted), None)
        if not field and options.speaker_from not in (None, "folder", "prefix") and re.fullmatch(r"[\w ]+", wanted):
            raise OptionError(
                f'The conditions have no column "{options.speaker_from}" for the speaker. '
                f"Give one of {', '.join(cells)}."
            )
        speaker = cells[field] if field else ""
        # That one is our own column then.
        conditions[name] = Conditions({k: v for k, v in cells.items() if (k, field) != (SPEAKER, SPEAKER)}, speaker)
    return conditions


def _speaker(name: str, trial: Conditions | None, rule: str | None) -> str:
    """A recording's speaker by a column of its conditions, or else by the rule for names."""
    columns = {column.casefold(): cell for column, cell in trial.cells.items()} if trial else {}
    if trial and (rule is None or rule.casefold() == SPEAKER):
        return trial.speaker
    return columns[rule.casefold()] if rule and rule.casefold() in columns else speaker_of(name, rule)


def passed_over_lines(passed_over: Mapping[str, str]) -> list[str]:
    """A line for each reason, with all of its files."""
    names: dict[str, list[str]] = defaultdict(list)
    for name, reason in passed_over.items():
        names[reason].append(name)
    return [f"Passed over: {', '.join(files)}. {reason}" for reason, files in names.items()]
