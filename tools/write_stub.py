"""Write `praat_prosody/__init__.pyi`, from which editors learn the keywords of the public functions.

python -m tools.write_stub        run it after adding or changing an option
"""

import inspect
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import praat_prosody

STUB = Path(praat_prosody.__file__).with_suffix(".pyi")
_HEAD = """\
# Written by `python -m tools.write_stub` from the options' declarations. Do not edit.
from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any, Literal

import parselmouth

from .results import CorpusResult, EvaluationResult, TrainingResult"""


def stub_text() -> str:
    """The stub as it should be: the public classes, and each public function with all its keywords."""
    public = {name: getattr(praat_prosody, name) for name in praat_prosody.__all__}
    lines = [_HEAD]
    for name, value in public.items():
        if inspect.isclass(value):
            lines.append(f"from {value.__module__.removeprefix('praat_prosody')} import {name} as {name}")
    lines += ["", f"__all__ = {praat_prosody.__all__!r}", "__version__: str"]
    for value in public.values():
        if inspect.isfunction(value):
            lines += ["", *_function(value)]
    return "\n".join(lines) + "\n"


def _function(function: Callable[..., Any]) -> list[str]:
    """The lines of one function in the stub."""
    signature, lines = inspect.signature(function), [f"def {function.__name__}("]
    for parameter in signature.parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and "    *," not in lines:
            lines.append("    *,")
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        lines.append(f"    {parameter.name}: {parameter.annotation}{default},")
    return [*lines, f") -> {signature.return_annotation}:", textwrap.indent(f'"""{function.__doc__}\n"""', "    ")]


if __name__ == "__main__":
    STUB.write_text(stub_text(), encoding="utf-8")
