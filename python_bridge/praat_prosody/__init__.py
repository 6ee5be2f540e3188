"""Phrase boundaries, Fujisaki commands, break indices and IPO pitch movements as TextGrid tiers.

The names in `__all__` are the public API. Every module is internal.
"""

import importlib
from typing import Any

from .version import VERSION

# Each name is imported when it is first used, so that a menu command in Praat loads only what it needs.
_HOMES = {
    "AccentCommand": ".analyses.fujisaki.model",
    "Alignment": ".results",
    "Commands": ".analyses.fujisaki.editable",
    "PhraseCommand": ".analyses.fujisaki.model",
    "ProsodyError": ".errors",
    "Result": ".results",
    "align": ".api",
    "analyse": ".api",
    "analyse_corpus": ".api",
    "evaluate": ".api",
    "train": ".api",
}
__version__ = VERSION
__all__ = [
    "AccentCommand",
    "Alignment",
    "Commands",
    "PhraseCommand",
    "ProsodyError",
    "Result",
    "__version__",
    "align",
    "analyse",
    "analyse_corpus",
    "evaluate",
    "train",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name != "ProsodyError":
        importlib.import_module(".dependencies", __name__).require_parselmouth()
    return getattr(importlib.import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
