"""All options of a run over one recording. Each is a keyword of `analyse`, a flag and a key of an options file."""

from dataclasses import dataclass, replace
from typing import Any

from .analyses.registry import ANALYSES
from .errors import OptionError
from .option_fields import combined, option
from .prepare.steps import STEPS
from .speech.options import InputOptions, ScopeOptions, SpeechOptions


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AnalysisChoice:
    """What to analyse"""

    only: str | None = option(None, "run only these, separated by commas: " + ",".join(ANALYSES), metavar="NAMES")

    def check(self) -> None:
        if not self.analyses or set(self._requested) - set(ANALYSES):
            raise OptionError(f'--only cannot be "{self.only}". Give one or more of {", ".join(ANALYSES)}.')

    @property
    def analyses(self) -> list[str]:
        """The names that were asked for, in the order of their tiers."""
        return [name for name in ANALYSES if name in self._requested]

    @property
    def _requested(self) -> list[str]:
        if self.only is None:
            return [name for name, analysis in ANALYSES.items() if analysis.by_default]
        return self.only.lower().replace(",", " ").split()


OPTION_GROUPS = (
    *(AnalysisChoice, ScopeOptions, InputOptions, SpeechOptions),
    *(step.options for step in STEPS),
    *(analysis.options for analysis in ANALYSES.values()),
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Options(combined(OPTION_GROUPS)):  # type: ignore[misc]
    """The options of all groups."""

    def with_changes(self, **changes: Any) -> "Options":
        return replace(self, **changes)
