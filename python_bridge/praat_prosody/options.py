"""All options of a run over one recording. Each is a keyword of `analyse`, a flag and a key of an options file."""

from dataclasses import dataclass, replace
from typing import Any

from .analyses.registry import ANALYSES
from .errors import OptionError
from .option_fields import combined, option
from .prepare.steps import STEPS
from .speech.options import InputOptions, ScopeOptions, SpeechOptions, WhisperOptions

_ON_REQUEST = [name for name, analysis in ANALYSES.items() if not analysis.by_default]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AnalysisChoice:
    """What to analyse"""

    only: str | None = option(None, "run only these, separated by commas: " + ",".join(ANALYSES), metavar="NAMES")
    also: str | None = option(None, "run these too, separated by commas: " + ",".join(_ON_REQUEST), metavar="NAMES")

    def check(self) -> None:
        """Raise an `OptionError` if --only or --also names an unknown analysis, or if none is left to run."""
        for flag, given in (("--only", self.only), ("--also", self.also)):
            if given is not None and (set(_names(given)) - set(ANALYSES) or not self.analyses):
                raise OptionError(f'{flag} cannot be "{given}". Give one or more of {", ".join(ANALYSES)}.')

    @property
    def analyses(self) -> list[str]:
        """The names that were asked for, in the order of their tiers."""
        usual = [name for name in ANALYSES if name not in _ON_REQUEST or self._has_model_for(name)]
        chosen = usual if self.only is None else _names(self.only)
        return [name for name in ANALYSES if name in chosen or name in _names(self.also or "")]

    def _has_model_for(self, name: str) -> bool:
        """Whether an analysis that has no model of its own is given one, as by --tunes. That asks for it."""
        learning = ANALYSES[name].corpus.learning
        return bool(learning and (getattr(self, learning.switch, None) or getattr(self, learning.model_option, None)))


def _names(listed: str) -> list[str]:
    return listed.lower().replace(",", " ").split()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TierOptions:
    """Result tiers"""

    doubts_per_minute: int = option(
        12,
        "mark at most this many labels in prosody-doubts, the most doubtful; a shorter recording counts as a minute",
        between=(0, 1000),
        metavar="N",
    )
    name_tiers_by_speaker: bool = option(False, 'in a dialogue, name new tiers like "Anna - pbi", not pbi and pbi-2')


OPTION_GROUPS = (
    *(AnalysisChoice, ScopeOptions, TierOptions, InputOptions, SpeechOptions),
    *(step.options for step in STEPS),
    WhisperOptions,
    *(analysis.options for analysis in ANALYSES.values()),
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Options(combined(OPTION_GROUPS)):  # type: ignore[misc]
    """The options of all groups."""

    def with_changes(self, **changes: Any) -> "Options":
        """A copy with these options changed."""
        return replace(self, **changes)
