"""How an option is declared: once, as a dataclass field. Flags, keywords, files and forms all derive from it."""

import dataclasses
import math
import numbers
import os
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from .errors import OptionError

OptionGroup = TypeVar("OptionGroup")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def option(
    default: Any,
    help: str,
    *,
    choices: Sequence[str] = (),
    between: tuple[float, float] | None = None,
    metavar: str | None = None,
    suffixes: Sequence[str] = (),
    presets: Sequence[str] = (),
) -> Any:
    """Declare a field of type bool, int, float, str or Path, each optionally `| None`.

    A Path names a file or folder that is read; its content becomes part of the run's record. With `suffixes` it
    is a file per recording, or a folder of such files. A str with `presets` is one of those, or else a file's name.
    """
    metadata = {"help": help, "choices": tuple(choices), "between": between, "metavar": metavar}
    metadata |= {"suffixes": tuple(suffixes), "presets": tuple(presets)}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True, eq=False, repr=False)
class OptionField:
    """One option, as `option` declared it."""

    name: str
    kind: type
    default: Any
    help: str
    choices: tuple[str, ...]
    between: tuple[float, float] | None
    metavar: str | None
    suffixes: tuple[str, ...]
    presets: tuple[str, ...]

    @property
    def flag(self) -> str:
        """The option as it is typed in a terminal, such as --pitch-floor."""
        return "--" + self.name.replace("_", "-")

    def names_file(self, value: Any) -> bool:
        """Whether this value of the option is the name of a file or folder, rather than a preset or a setting."""
        return isinstance(value, Path) or (bool(self.presets) and value.lower() not in self.presets)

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


def fields_of(group: type) -> dict[str, OptionField]:
    """The options that a dataclass declares, by keyword."""
    found = {}
    for field in dataclasses.fields(group):
        # Of `float | None` the kind is float.
        kind = (typing.get_args(field.type) or (field.type,))[0]
        found[field.name] = OptionField(field.name, kind, field.default, **field.metadata)
    return found


def changed_options(options: Any) -> dict[str, Any]:
    """The options that are not at their defaults, by keyword."""
    declared = fields_of(type(options))
    return {name: value for name, value in vars(options).items() if value != declared[name].default}


def combined(groups: Sequence[type]) -> Any:
    """A base for a dataclass with the options of all these groups, in their order. It runs each group's `check`."""

    def check_all(self: Any) -> None:
        for group in groups:
            if "check" in vars(group):
                vars(group)["check"](self)

    return type("Combined", tuple(reversed(groups)), {"__post_init__": check_all})


def some_of(group: type, *names: str) -> Any:
    """A group with only these options of another, for a command that has no use for the rest."""
    declared = {field.name: field for field in dataclasses.fields(group)}
    fields = [
        (name, declared[name].type, dataclasses.field(default=declared[name].default, metadata=declared[name].metadata))
        for name in names
    ]
    return dataclasses.make_dataclass(group.__name__, fields, namespace={"__doc__": group.__doc__}, kw_only=True)


def require_less(options: Any, low: str, high: str) -> None:
    """Raise an `OptionError` if the options named `low` and `high` are both set and the first is not the smaller."""
    first, second = getattr(options, low), getattr(options, high)
    if first is not None and second is not None and first >= second:
        fields = fields_of(type(options))
        raise OptionError(f"{fields[low].flag} ({first:g}) must be less than {fields[high].flag} ({second:g}).")


def make_options(kind: type[OptionGroup], values: Mapping[str, Any]) -> OptionGroup:
    """Checked options from keywords or text."""
    declared = fields_of(kind)
    for name in values:
        if name not in declared:
            raise unknown_option(name, list(declared))
    return kind(**{name: declared[name].convert(value) for name, value in values.items()})


def unknown_option(name: str, known: list[str], where: str = "") -> OptionError:
    """The error for a name that is no option, with the nearest of the `known` ones. `where` starts its message."""
    import difflib

    close = difflib.get_close_matches(name, known, 1)
    remedy = f'Did you mean "{close[0]}"?' if close else f"The options are: {', '.join(known)}."
    return OptionError(f'{where}"{name}" is no option. {remedy}')


def take(kind: type[OptionGroup], values: Mapping[str, Any]) -> OptionGroup:
    """Checked options of the dataclass `kind`, from values that may hold other groups' options too."""
    declared = fields_of(kind)
    return make_options(kind, {name: value for name, value in values.items() if name in declared})
