"""The files that hold a recording's tiers: TextGrids, and the files of ELAN and CHAT, which are read as TextGrids."""

import os
from pathlib import Path
from typing import Any

from .elan import ELAN_SUFFIX
from .textgrid.files import read_textgrid
from .tiers import Grid

CHAT_SUFFIX = ".cha"
# In the order in which they are looked for.
ANNOTATION_SUFFIXES = (".TextGrid", ELAN_SUFFIX, CHAT_SUFFIX)


def is_elan_or_chat(given: Any) -> bool:
    """Whether this is the name of such a file. We never write to one, and it does not say how long its sound is."""
    return isinstance(given, str | os.PathLike) and Path(given).suffix.lower() in (ELAN_SUFFIX, CHAT_SUFFIX)


def read_tiers(
    path: Path,
    encoding: str | None = None,
    notices: list[str] | None = None,
    name: str = "",
    *,
    repair: bool = False,
    sound: Path | None = None,
) -> Grid | None:
    """The tiers of a file of any of these kinds, as `read_textgrid` gives them. None for CHAT without time bullets."""
    if path.suffix.lower() == ELAN_SUFFIX:
        from .elan.reading import read_elan

        return read_elan(path, encoding, notices, repair=repair, sound=sound)
    if path.suffix.lower() == CHAT_SUFFIX:
        from .chat import read_chat

        return read_chat(path, encoding).grid()
    return read_textgrid(path, encoding, notices, name, repair=repair)
