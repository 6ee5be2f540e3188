"""Options of the steps that make input tiers."""

from dataclasses import dataclass

from ..option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class JapaneseOptions:
    """Japanese"""

    japanese: bool = option(False, "build the accent phrase tier from the transcript x.txt (needs the extra japanese)")
