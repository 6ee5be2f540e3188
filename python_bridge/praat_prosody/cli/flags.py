"""Declared options as command-line flags and as keys of an options file."""

import argparse
import difflib
import json
import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from ..batch.options import CorpusOptions, OutputOptions
from ..declare import declarations
from ..errors import OptionError
from ..formats.text import read_text
from ..options import Declared, Options, make_options, unknown_option


class Parser(argparse.ArgumentParser):
    """Raises OptionError. Flags cannot be abbreviated, since a later flag could make an abbreviation ambiguous."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise OptionError(f'{message[0].upper()}{message[1:]}. See "{self.prog} --help".')

    def parse(self, arguments: Sequence[str]) -> argparse.Namespace:
        namespace, rest = self.parse_known_intermixed_args(arguments)
        if rest:
            flag = next((word.partition("=")[0] for word in rest if word.startswith("-")), rest[0])
            close = difflib.get_close_matches("--" + flag.lstrip("-"), self._option_string_actions, 1)
            raise OptionError(
                f'"{flag}" is no option. ' + (f"Did you mean {close[0]}?" if close else f'See "{self.prog} --help".')
            )
        return namespace

    def add_declared(self, *kinds: type) -> None:
        """A group of flags per dataclass, titled by its docstring. A flag that is not given is absent."""
        for kind in kinds:
            group = self.add_argument_group(kind.__doc__)
            for declared in declarations(kind).values():
                shown = "" if declared.default in (None, False) else f" (default: {declared.default})"
                settings: dict[str, Any] = {
                    "help": (declared.help + shown).replace("%", "%%"),
                    "default": argparse.SUPPRESS,
                }
                if declared.kind is bool:
                    settings["action"] = "store_true"
                else:
                    settings["metavar"] = declared.metavar or "|".join(declared.choices)
                group.add_argument(declared.flag, **settings)


def take(kind: type[Declared], values: Mapping[str, Any]) -> Declared:
    """The options of one dataclass among parsed values."""
    declared = declarations(kind)
    return make_options(kind, {name: value for name, value in values.items() if name in declared})


def split_words(text: str) -> list[str]:
    """A form's free text as arguments. Quotes group words; a backslash is a letter, as in a Windows path."""
    lexer = shlex.shlex(text.replace("“", '"').replace("”", '"'), posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        return list(lexer)
    except ValueError:
        raise OptionError(f"The further options have an unclosed quote: {text}") from None


def read_options_file(path: Path) -> dict[str, Any]:
    """The options in a TOML file, or in the JSON record of an earlier run. File names count from the file's folder."""
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    text = read_text(path)
    declared = {name: d for kind in (Options, CorpusOptions, OutputOptions) for name, d in declarations(kind).items()}
    try:
        values = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (ValueError, RecursionError) as cause:
        raise OptionError(f'{path} cannot be read ({cause}). Write lines like: words_tier = "ortho"') from None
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
        is_file = isinstance(value, Path) or (name == "ipo_inventory" and (path.parent / value).is_file())
        options[name] = path.parent / value if is_file else value
    return options
