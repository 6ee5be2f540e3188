"""Break labels in the conventions that users have, mapped to the levels 0 to 3."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .tier_finder import TierKind
from .tiers import Tier

_LABEL = re.compile(r"([B#]?)([0-49])[-+?pmwfdb]*", re.IGNORECASE)
_MAPPINGS = {
    "0-3": {"0": 0, "1": 1, "2": 2, "3": 3},
    "tobi": {"0": 0, "1": 0, "2": 1, "3": 2, "4": 3},
    "verbmobil": {"0": 0, "1": 0, "2": 2, "3": 3, "4": 3, "9": 1},
}
SCALES = tuple(_MAPPINGS)


@dataclass(frozen=True)
class BreakScale:
    name: str

    @classmethod
    def of(cls, labels: Iterable[str], name: str = "auto") -> "BreakScale":
        """The named scale; else Verbmobil's if labels start with B, ToBI's if there is a 4 or a diacritic, or 0-3."""
        found = [match for label in labels if (match := _LABEL.fullmatch(label.strip()))]
        if name != "auto":
            return cls(name)
        if any(match[1].upper() == "B" for match in found):
            return cls("verbmobil")
        return cls("tobi" if any(m[2] == "4" or m[0].rstrip("?") != m[1] + m[2] for m in found) else "0-3")

    def level(self, label: str) -> int | None:
        """Diacritics (3-, 2p, 1?) are passed over. None for a label outside the scale."""
        match = _LABEL.fullmatch(label.strip())
        return _MAPPINGS[self.name].get(match[2]) if match else None

    def describe(self) -> str:
        prefix = "B" if self.name == "verbmobil" else ""
        return f"{self.name} ({', '.join(f'{prefix}{a} -> {b}' for a, b in _MAPPINGS[self.name].items())})"


def holds_breaks(tier: Tier) -> bool:
    labels = [mark.text for mark in tier.labelled]
    return sum(_LABEL.fullmatch(label) is not None for label in labels) > len(labels) / 2


BREAKS = TierKind(
    "break index",
    "--breaks-tier",
    (("breaks", "break", "break index", "break indices", "break-index", "break_index", "bi", "grenzen"),),
    holds_breaks,
)
