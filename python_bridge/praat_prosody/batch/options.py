"""Options that concern a batch, and reading options from a TOML file or the record of an earlier run."""

import contextlib
import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import OptionError
from ..formats.text import decode, read_bytes, with_plain_spaces
from ..option_fields import fields_of, option, unknown_option
from ..options import Options

_PATH_ADVICE = "Put a Windows path between single quotes: pitch = 'C:\\data\\pitch'"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CorpusOptions:
    """Corpus"""

    textgrid: Path | None = option(
        None, "the TextGrid of a single recording, or a folder tree of them (default: beside the sound)", metavar="PATH"
    )
    speaker_from: str | None = option(
        None,
        "tell each recording's speaker by its top folder (folder), by its name up to the first _ or - (prefix), "
        "by a column of the conditions, or by the first group of a regular expression; a speaker's short recordings "
        "then share a pitch range",
        metavar="RULE",
    )
    design: Path | None = option(
        None,
        "a spreadsheet (CSV or xlsx) with a row for each recording, whose columns go into the tables",
        metavar="FILE",
    )
    name_fields: str | None = option(
        None, "the parts of the file names, such as speaker_condition_item, as columns of the tables", metavar="FIELDS"
    )
    jobs: int | None = option(
        None, "how many recordings at a time (default: all cores)", between=(1, 4096), metavar="N"
    )
    scheduler: str | None = option(None, "run on this Dask cluster (needs the extra cluster)", metavar="ADDRESS")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OutputOptions:
    """Output"""

    tables: bool = option(False, "write tidy CSV tables for the whole corpus")
    pitch_tiers: bool = option(False, "write the model contour, its components and the IPO contours as PitchTiers")
    f0_ascii: bool = option(False, "write F0 in Mixdorff's .f0_ascii format")
    eaf: bool = option(False, "write x.eaf: a copy of your ELAN file, or a new one, with the results as further tiers")
    plot: bool = option(False, "write a figure per recording")
    plot_format: str = option("png", "the figure's format", choices=("png", "pdf"))
    contours_by: str | None = option(
        None,
        "write the mean contours of each value of this column, or of several between commas, as PDF and CSV",
        metavar="COLUMN",
    )
    report: bool = option(False, "write report/index.html, with figures and resyntheses for review")
    base_per_speaker: bool = option(False, "fit one Fb for all recordings of a speaker (see --speaker-from)")
    per_speaker: bool = option(
        False, "learn Fb, alpha, beta, pitch range and timing from all recordings of a speaker (see --speaker-from)"
    )
    resume: bool = option(False, "analyse only the recordings whose results are missing or outdated")
    in_place: bool = option(False, "add the tiers to the input TextGrids, and write the other files beside them")
    overwrite: bool = option(False, "replace result files even if they were edited or come from elsewhere")

    def __post_init__(self) -> None:
        if self.eaf and self.in_place:
            raise OptionError("--eaf writes a copy of your ELAN file into the folder -o. Leave out --in-place.")


def input_remedy(output: OutputOptions) -> str:
    """What to do if a result would replace an input."""
    return "Choose another -o folder." if output.eaf else "Choose another -o folder, or add --in-place."


def read_options_file(path: Path, encoding: str | None = None) -> dict[str, Any]:
    """The options in a TOML file, or in the JSON record of an earlier run. File names count from the file's folder.

    A file that is not Unicode is read in the code page `encoding`, or else in the one that it names itself.
    """
    data = read_bytes(path)
    named_encoding = re.search(rb"""(?m)^[^\S\n]*encoding\s*=\s*["']([\w-]+)["']""", data)
    values = _parse(
        decode(data, str(path), encoding or (named_encoding[1].decode() if named_encoding else None))[0], path
    )
    declared = {name: d for kind in (Options, CorpusOptions, OutputOptions) for name, d in fields_of(kind).items()}
    if values.get("format") == "praat-prosody-run" and isinstance(values.get("options"), dict):
        values = values["options"]
    options = {}
    for key, given in values.items():
        name = key.lstrip("-").replace("-", "_")
        if name not in declared:
            raise unknown_option(key, list(declared), f"{path}: ")
        try:
            value = declared[name].convert(given)
        except OptionError as cause:
            raise OptionError(f"{path}: {cause}") from None
        if isinstance(value, Path) and re.search("[\b\t\n\f\r]", str(value)):
            raise OptionError(f"{path}: in {key}, a backslash was read as the start of a code. {_PATH_ADVICE}")
        is_file = isinstance(value, Path) or (bool(declared[name].presets) and (path.parent / value).is_file())
        options[name] = path.parent / value if is_file else value
    return options


def _parse(text: str, path: Path) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    loads = json.loads if text.lstrip().startswith("{") else tomllib.loads
    with contextlib.suppress(ValueError, RecursionError):
        return dict(loads(text))
    # Word processors, and TextEdit, put in their own quotes and spaces.
    retyped = re.sub("[‘’]", "'", re.sub("[“”„]", '"', with_plain_spaces(text)))
    try:
        return dict(loads(retyped))
    except (ValueError, RecursionError) as cause:
        place = re.search(r"line (\d+)", str(cause))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else text.strip().rpartition("\n")[2]
        advice = _PATH_ADVICE if "\\" in line else 'Write lines like words_tier = "ortho", alpha = 2.5 or tables = true'
        raise OptionError(f"{path} cannot be read at '{line[:60]}' ({cause}). {advice}") from None
