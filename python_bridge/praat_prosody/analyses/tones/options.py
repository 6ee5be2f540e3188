"""Options of the automatic tones. Their dialect is `tones_dialect`, which also says how the user's tones are read."""

from dataclasses import dataclass
from pathlib import Path

from ...errors import OptionError
from ...option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AutoToneOptions:
    """Automatic tones"""

    tones_rules: Path | None = option(
        None, "your own table of labelling rules, in place of those of --tones-dialect", metavar="FILE"
    )
    tones_model: Path | None = option(None, "a model from `train tones`, in place of the rules", metavar="FILE")
    sure_from: float = option(0.4, "an accent with less confidence is a bare *", between=(0, 1), metavar="X")

    def check(self) -> None:
        """Raise OptionError for options that contradict each other."""
        if self.tones_rules and self.tones_model:
            raise OptionError("--tones-model takes the place of --tones-rules. Leave out one of them.")
