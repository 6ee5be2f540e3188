"""All options of an analysis. Each is a keyword of `analyse`, a flag of the command and a key of an options file."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from .boundaries.options import BoundaryOptions
from .breaks.options import BreakOptions
from .declare import declarations, option
from .errors import OptionError
from .fujisaki.options import FujisakiOptions
from .ipo.options import IpoOptions
from .speech import SpeechOptions

ANALYSES = ("boundaries", "fujisaki", "breaks", "ipo")
Declared = TypeVar("Declared")


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """Input"""

    words_tier: str | None = option(None, 'the word tier, by name or number, or "none"', metavar="TIER")
    syllables_tier: str | None = option(None, 'the syllable tier, by name or number, or "none"', metavar="TIER")
    phones_tier: str | None = option(None, 'the phone tier, by name or number, or "none"', metavar="TIER")
    speaker: str | None = option(
        None, 'use this speaker\'s tiers ("NAME - words") and ignore the voice outside them', metavar="NAME"
    )
    channel: int | None = option(None, "the channel to analyse (default: the loudest)", between=(1, 64), metavar="N")
    pitch: Path | None = option(
        None, "your own Pitch, PitchTier or .f0_ascii file in place of the tracker, or a folder of them", metavar="PATH"
    )
    encoding: str | None = option(None, "the code page of text files that are not Unicode", metavar="NAME")


@dataclass(frozen=True, kw_only=True)
class ScopeOptions:
    """What to analyse"""

    only: str | None = option(None, "run only these, separated by commas: " + ",".join(ANALYSES), metavar="NAMES")
    start_time: float | None = option(None, "analyse from this time on", metavar="SECONDS")
    end_time: float | None = option(None, "analyse up to this time", metavar="SECONDS")
    existing_tiers: str = option(
        "add",
        "if the TextGrid has result tiers: add new ones (pbi-2), fill them where the time range is still empty, "
        "replace them in the time range, or keep them and make the tables, contours and plots from them",
        choices=("add", "fill", "replace", "keep"),
    )


OPTION_GROUPS = (ScopeOptions, InputOptions, SpeechOptions, BoundaryOptions, FujisakiOptions, BreakOptions, IpoOptions)


@dataclass(frozen=True, kw_only=True)
class Options(IpoOptions, BreakOptions, FujisakiOptions, BoundaryOptions, SpeechOptions, InputOptions, ScopeOptions):
    def __post_init__(self) -> None:
        if not self.analyses or set(self._requested) - set(ANALYSES):
            raise OptionError(f'--only cannot be "{self.only}". Give one or more of {", ".join(ANALYSES)}.')
        for low, high in (("start_time", "end_time"), ("pitch_floor", "pitch_ceiling")):
            first, second = getattr(self, low), getattr(self, high)
            if first is not None and second is not None and first >= second:
                flags = declarations(Options)
                raise OptionError(f"{flags[low].flag} ({first:g}) must be less than {flags[high].flag} ({second:g}).")
        if self.boundaries_model and self.boundaries_method != "cues":
            raise OptionError(f"--boundaries-method {self.boundaries_method} takes no model. Leave one of the two out.")
        if self.pac and self.fujisaki_method not in ("refit", "render"):
            raise OptionError("--pac needs --fujisaki-method refit or render. Add one of them.")

    @property
    def _requested(self) -> list[str]:
        return list(ANALYSES) if self.only is None else self.only.lower().replace(",", " ").split()

    @property
    def analyses(self) -> list[str]:
        return [name for name in ANALYSES if name in self._requested]


def make_options(kind: type[Declared], values: Mapping[str, Any]) -> Declared:
    """Checked options from keywords or text."""
    declared = declarations(kind)
    for name in values:
        if name not in declared:
            raise unknown_option(name, list(declared))
    return kind(**{name: declared[name].convert(value) for name, value in values.items()})


def unknown_option(name: str, known: list[str], where: str = "") -> OptionError:
    close = difflib.get_close_matches(name, known, 1)
    remedy = f'Did you mean "{close[0]}"?' if close else f"The options are: {', '.join(known)}."
    return OptionError(f'{where}"{name}" is no option. {remedy}')
