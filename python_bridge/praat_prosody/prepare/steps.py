"""The steps that run between opening a recording and measuring its speech."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from ..annotations.tier_finder import PHONES
from ..formats.transcripts import TRANSCRIPT_SUFFIXES
from ..formats.transcripts.lab import read_lab
from ..speech.loading import OpenedRecording
from .options import AlignmentOptions, JapaneseOptions


@dataclass(frozen=True, eq=False, repr=False)
class PreparationStep:
    """One step: its group of `options`, and `is_wanted`, which tells from a run's options whether it is needed.

    `run` is given the opened recording and the options. It may read the files beside the sound with `suffixes`.
    Aligning has no `run`: it decides who the speakers are, so `pipeline/aligning_first.py` does it before the
    recording is opened for any of them.
    """

    options: type
    is_wanted: Callable[[Any], bool]
    suffixes: tuple[str, ...]
    run: Callable[[OpenedRecording, Any], None] | None = None


def wants_alignment(options: AlignmentOptions) -> bool:
    """Whether any of the alignment options was given."""
    return any(getattr(options, field.name) not in (None, False, "none") for field in fields(AlignmentOptions))


def _wants_japanese(options: JapaneseOptions) -> bool:
    return options.japanese


def _phones_from_lab(opened: OpenedRecording, options: JapaneseOptions) -> None:
    """Japanese corpora keep their phone times in a .lab file. Accent phrases are built on them when first needed."""
    if opened.tiers["phones"] is None and (lab := opened.source.beside(".lab")):
        opened.tiers["phones"] = read_lab(lab, opened.sound.start, opened.options.encoding)
        opened.annotation.used[PHONES.noun] = lab.name


STEPS = (
    PreparationStep(AlignmentOptions, wants_alignment, TRANSCRIPT_SUFFIXES),
    PreparationStep(JapaneseOptions, _wants_japanese, (".txt", ".lab"), _phones_from_lab),
)
