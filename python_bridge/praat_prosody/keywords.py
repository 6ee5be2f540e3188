"""Showing a function's options as its keywords: to `help()` here, and to editors by `tools/write_stub.py`."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, cast

from .option_fields import OptionField, fields_of, unknown_option

Function = TypeVar("Function", bound=Callable[..., Any])
# The annotation for each type of option.
_TYPE_NAMES = {"str": "str", "bool": "bool", "int": "int", "float": "float", "Path": "str | PathLike[str]"}
# These keywords take more than their option's type.
_WIDER_TYPES = {
    "only": "str | Sequence[str]",
    "also": "str | Sequence[str]",
    "pitch": "str | PathLike[str] | parselmouth.Data",
}


def with_keywords(*groups: type) -> Callable[[Function], Function]:
    """For a function that ends in `**options`: list these groups' options in its signature and docstring.

    Any other keyword is refused, with the nearest right one.
    """
    fields = {name: field for group in groups for name, field in fields_of(group).items()}

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        named = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
        known = [*(parameter.name for parameter in named), *fields]

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            for name in keywords:
                if name not in known:
                    raise unknown_option(name, known)
            return function(*arguments, **keywords)

        parameters = [*named, *map(_parameter, fields.values())]
        checked.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        checked.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Keywords:", *map(_help, fields.values())])
        return cast(Function, checked)

    return decorate


def _parameter(field: OptionField) -> inspect.Parameter:
    """The option as a keyword-only parameter, annotated with all that it accepts."""
    if field.choices:
        annotation = f"Literal[{', '.join(map(repr, field.choices))}]"
    elif field.metavar == "TIER":
        annotation = "str | int"
    else:
        annotation = _WIDER_TYPES.get(field.name) or _TYPE_NAMES["Path" if field.presets else field.kind.__name__]
    if field.default is None:
        annotation += " | None"
    return inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=annotation)


def _help(field: OptionField) -> str:
    return textwrap.fill(f"{field.name}: {field.help}", 112, initial_indent="    ", subsequent_indent="        ")
