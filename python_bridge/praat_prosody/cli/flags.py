"""Options as command-line flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from ..errors import OptionError
from ..option_fields import OptionField, fields_of


class Parser(argparse.ArgumentParser):
    """An argument parser that makes its flags from groups of options, and raises OptionError for a wrong one.

    Flags cannot be abbreviated, since a later flag could make an abbreviation ambiguous.
    """

    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self.declared: dict[str, OptionField] = {}

    def error(self, message: str) -> NoReturn:
        """Raise OptionError, where argparse would print and exit."""
        raise OptionError(f'{message[0].upper()}{message[1:]}. See "{self.prog} --help".')

    def parse(self, arguments: Sequence[str]) -> argparse.Namespace:
        """Parse flags and other arguments in any order. The error for an unknown flag suggests the nearest one."""
        namespace, rest = self.parse_known_intermixed_args(arguments)
        if rest:
            import difflib

            flag = next((word.partition("=")[0] for word in rest if word.startswith("-")), rest[0])
            close = difflib.get_close_matches("--" + flag.lstrip("-"), self._option_string_actions, 1)
            raise OptionError(
                f'"{flag}" is no option. ' + (f"Did you mean {close[0]}?" if close else f'See "{self.prog} --help".')
            )
        return namespace

    def add_recordings(self, default_folder: Path) -> None:
        """Add the arguments for the inputs and for the folder of their results."""
        self.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help="an audio file, or a folder of them")
        help = "where results go (default: %(default)s)"
        self.add_argument("-o", "--output", type=Path, default=default_folder, metavar="DIR", help=help)

    def add_options(self, *kinds: type) -> None:
        """Add a group of flags per dataclass, titled by its docstring. One that is not given sets no value."""
        for kind in kinds:
            group = self.add_argument_group(kind.__doc__)
            for declared in fields_of(kind).values():
                if declared.flag in self._option_string_actions:  # a group may build on another
                    continue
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
                self.declared[declared.name] = declared


def split_words(text: str) -> list[str]:
    """A form's free text as arguments. Quotes group words; a backslash is a letter, as in a Windows path."""
    import shlex

    lexer = shlex.shlex(text.replace("“", '"').replace("”", '"'), posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        return list(lexer)
    except ValueError:
        raise OptionError(f"The further options have an unclosed quote: {text}") from None
