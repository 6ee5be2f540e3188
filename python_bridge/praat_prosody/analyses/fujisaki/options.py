"""Options of the Fujisaki analysis."""

from dataclasses import dataclass
from pathlib import Path

from ...annotations.tones import DIALECTS
from ...errors import OptionError
from ...option_fields import fields_of, option
from ...prepare.options import JapaneseOptions

PAPER_METHODS = ("derivative", "tobi", "linguistic")
METHODS = ("search", *PAPER_METHODS, "refit", "render", "other-reading")
_SEEDED_BY_TONES = ("search", "tobi", "other-reading")
PAC_SUFFIX = ".PAC"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FujisakiOptions(JapaneseOptions):
    """Fujisaki commands"""

    fujisaki_method: str = option(
        "search",
        "search: the best commands under priors, guided by any labels; derivative, linguistic: Hirose et al. without "
        "and with accent phrases; tobi: Mixdorff & Fujisaki; refit, render: start from, or keep, existing commands; "
        "other-reading: the next best commands beside the existing ones",
        choices=METHODS,
    )
    command_price: float = option(
        1.0, "higher gives fewer commands, lower a closer fit (method search)", between=(0.1, 20), metavar="X"
    )
    alpha: float | None = option(
        None, "fix alpha, in 1/s (default: 3, unless F0 tells another)", between=(0.5, 10), metavar="X"
    )
    beta: float | None = option(
        None, "fix beta, in 1/s (default: 20, unless F0 tells another)", between=(5, 60), metavar="X"
    )
    base_frequency: float | None = option(None, "fix Fb (default: fitted)", between=(20, 1000), metavar="HZ")
    base_from: str = option(
        "fit",
        "expect Fb just under the lowest F0 (fit), or at it, as Mixdorff & Fujisaki do (minimum)",
        choices=("fit", "minimum"),
    )
    usual_ap: float | None = option(None, "the speaker's usual Ap (method search)", between=(0.05, 2), metavar="X")
    usual_aa: float | None = option(None, "the speaker's usual Aa (method search)", between=(0.05, 2), metavar="X")
    phrase_lead: float | None = option(
        None,
        "how long the speaker's phrase commands precede speech after a pause (method search)",
        between=(0, 0.8),
        metavar="S",
    )
    negative_accents: bool = option(False, "allow accent commands with a negative amplitude")
    accent_ceiling: str = option(
        "each",
        "apply the 0.9 ceiling to each step response (equation 3) or to their difference (Mixdorff's tools)",
        choices=("each", "difference"),
    )
    tones_tier: str | None = option(None, 'the ToBI tier, by name or number, or "none"', metavar="TIER")
    tones_dialect: str = option("auto", "the convention of the tone labels", choices=("auto", *DIALECTS))
    tones_table: Path | None = option(None, "a table of further tone labels, or of changed ones", metavar="FILE")
    seed_from_auto_tones: bool = option(
        False, "take the automatic tones, as they are corrected, in place of your own: for the fit and for intonemes"
    )
    high_phrase_tone: str = option(
        "command",
        "H- after a low tone starts an accent command, or none, as in Mixdorff & Fujisaki",
        choices=("command", "none"),
    )
    breaks_tier: str | None = option(
        None, 'the break index tier that goes with the tones, by name or number, or "none"', metavar="TIER"
    )
    accent_phrases_tier: str | None = option(
        None, 'the accent phrase tier, by name or number, or "none"', metavar="TIER"
    )
    swallowed_accents: str = option(
        "delete",
        "what rule 1 of method linguistic does with a command inside one that it lengthens; Hirose et al. keep it",
        choices=("delete", "keep"),
    )
    pac: Path | None = option(
        None,
        "take the commands for refit or render from this .PAC file, or from a folder of them",
        metavar="PATH",
        suffixes=(PAC_SUFFIX,),
    )

    def check(self) -> None:
        """Raise `OptionError` for options that do not go together."""
        if self.seed_from_auto_tones and (self.tones_tier or self.fujisaki_method not in _SEEDED_BY_TONES):
            raise OptionError("--seed-from-auto-tones needs --fujisaki-method search or tobi, and no --tones-tier.")
        if self.pac and self.fujisaki_method not in ("refit", "render"):
            raise OptionError("--pac needs --fujisaki-method refit or render. Add one of them.")
        if self.pac and getattr(self, "all_speakers", False):
            raise OptionError("A .PAC file holds one speaker's commands. Give --speaker in place of --all-speakers.")

    @property
    def is_plain(self) -> bool:
        """Whether all of these options are at their defaults."""
        return all(getattr(self, name) == field.default for name, field in fields_of(FujisakiOptions).items())


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StimulusOptions:
    """Stimuli"""

    command: str = option("accent", "the kind of command to vary", choices=("accent", "phrase"))
    number: int = option(1, "which of them, counted from 1", between=(1, 1e6), metavar="N")
    vary: str = option("amplitude", "what changes", choices=("amplitude", "shift", "onset", "offset"))
    first: float = option(0.0, "the first value: an amplitude, or seconds", metavar="X")
    last: float = option(0.6, "the last value", metavar="X")
    steps: int = option(7, "how many stimuli", between=(2, 500), metavar="N")
    folder: Path | None = option(None, "where they are written", metavar="FOLDER")
    overwrite: bool = option(False, "replace files of the same names")
