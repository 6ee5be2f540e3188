"""The steps that run between opening a recording and measuring its speech."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..formats.lab import read_lab
from ..formats.tier_finder import PHONES
from ..speech.loading import OpenedRecording
from .options import JapaneseOptions


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """`run` is given the opened recording and the options. It may read the files beside the sound with `suffixes`."""

    options: type
    is_wanted: Callable[[Any], bool]
    suffixes: tuple[str, ...]
    run: Callable[[OpenedRecording, Any], None]


def _wants_japanese(options: JapaneseOptions) -> bool:
    return options.japanese


def _phones_from_lab(opened: OpenedRecording, options: JapaneseOptions) -> None:
    """Japanese corpora keep their phone times in a .lab file. Accent phrases are built on them when first needed."""
    if opened.tiers["phones"] is None and (lab := opened.source.beside(".lab")):
        opened.tiers["phones"] = read_lab(lab, opened.sound.start, opened.options.encoding)
        opened.annotation.used[PHONES.noun] = lab.name


STEPS = (Step(JapaneseOptions, _wants_japanese, (".txt", ".lab"), _phones_from_lab),)
