"""How an option is declared: once, as a dataclass field. Flags, keywords, files and forms all derive from it."""

import dataclasses
import math
import numbers
import os
import typing
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import OptionError

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def option(
    default: Any,
    help: str,
    *,
    choices: Sequence[str] = (),
    between: tuple[float, float] | None = None,
    metavar: str | None = None,
) -> Any:
    """Declare a field of type bool, int, float, str or Path, each optionally `| None`.

    A Path names a file or folder that is read; its content becomes part of the run's record.
    """
    metadata = {"help": help, "choices": tuple(choices), "between": between, "metavar": metavar}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Declaration:
    """One option, as `option` declared it."""

    name: str
    kind: type
    default: Any
    help: str
    choices: tuple[str, ...]
    between: tuple[float, float] | None
    metavar: str | None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def convert(self, value: Any) -> Any:
        """The checked value, from text or from a Python object. None gives the default."""
        if value is None:
            return self.default
        if self.kind is bool:
            if str(value).lower() not in _TRUTH:
                raise self._refuse(value, "yes or no")
            return _TRUTH[str(value).lower()]
        if self.kind in (int, float):
            return self._number(value)
        if self.kind is Path:
            if not isinstance(value, str | os.PathLike):
                raise self._refuse(value, "a file name")
            return Path(value).expanduser()
        if self.choices and value not in self.choices:
            raise self._refuse(value, "one of " + ", ".join(self.choices))
        return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)

    def _number(self, value: Any) -> float:
        wanted = "a whole number" if self.kind is int else "a number"
        if self.between:
            wanted += f" from {self.between[0]:g} to {self.between[1]:g}"
        try:
            number = float(value) if isinstance(value, str | numbers.Real) and not isinstance(value, bool) else math.nan
        except (ValueError, OverflowError):
            number = math.nan
        low, high = self.between or (-math.inf, math.inf)
        if not (math.isfinite(number) and low <= number <= high) or (self.kind is int and not number.is_integer()):
            raise self._refuse(value, wanted + (", with a decimal point" if "," in str(value) else ""))
        return int(number) if self.kind is int else number

    def _refuse(self, value: Any, wanted: str) -> OptionError:
        return OptionError(f'{self.flag} cannot be "{value}". Give {wanted}.')


def declarations(options: type) -> dict[str, Declaration]:
    """The options that a dataclass declares, by keyword."""
    hints = {field.name: typing.cast(type, field.type) for field in dataclasses.fields(options)}
    return {
        field.name: Declaration(
            field.name, (typing.get_args(hints[field.name]) or (hints[field.name],))[0], field.default, **field.metadata
        )
        for field in dataclasses.fields(options)
    }
