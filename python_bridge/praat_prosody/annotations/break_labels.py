"""Break labels in the conventions that users have, mapped to the levels 0 to 3."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ..formats.tiers import Tier
from .tier_finder import TierKind

# The groups are the prefix and the digit. Diacritics may follow.
_LABEL = re.compile(r"([B#]?)([0-49])[-+?pmwfdb]*", re.IGNORECASE)
_MAPPINGS = {
    "0-3": {"0": 0, "1": 1, "2": 2, "3": 3},
    "tobi": {"0": 0, "1": 0, "2": 1, "3": 2, "4": 3},
    "verbmobil": {"0": 0, "1": 0, "2": 2, "3": 3, "4": 3, "9": 1},
}
SCALES = tuple(_MAPPINGS)
# Up to this share of all labels, 4s may be slips.
_STRAY_SHARE = 0.01
# If more than this share have diacritics, those are part of the convention.
_USUAL_DIACRITICS = 0.05


@dataclass(frozen=True)
class BreakScale:
    """A convention of break labels. `name` is one of `SCALES`."""

    name: str

    @classmethod
    def of(cls, labels: Iterable[str], name: str = "auto") -> "BreakScale":
        """The named scale, or else the one that the labels as a whole suggest. A stray label decides nothing.

        Verbmobil's labels start with B. ToBI ends each utterance with a 4, writes 1 between plain words, and has
        diacritics. The scale 0 to 3 has no 4, and writes 0 between plain words.
        """
        if name != "auto":
            return cls(name)
        found = [match for label in labels if (match := _LABEL.fullmatch(label.strip()))]
        if sum(match[1].upper() == "B" for match in found) > len(found) / 2:
            return cls("verbmobil")
        digits = Counter(match[2] for match in found)
        is_zero_usual = digits["0"] > digits["1"]
        if digits["4"]:
            is_stray = is_zero_usual and digits["4"] <= max(1, _STRAY_SHARE * len(found)) and digits["3"] > digits["4"]
            return cls("0-3" if is_stray else "tobi")
        diacritics = sum(map(_has_diacritic, found))
        return cls("tobi" if not is_zero_usual and diacritics > max(1, _USUAL_DIACRITICS * len(found)) else "0-3")

    def label_warnings(self, labels: Iterable[str]) -> list[str]:
        """A warning for the user if some labels look like another scale's; else an empty list."""
        found = [match for label in labels if (match := _LABEL.fullmatch(label.strip()))]
        odd = Counter(
            match[0]
            for match in found
            if self.level(match[0]) is None
            or (match[1].upper() == "B") != (self.name == "verbmobil")
            or (self.name == "0-3" and _has_diacritic(match))
        )
        listing = ", ".join(f'"{label}" ({count})' for label, count in odd.most_common(5))
        remark = f"The labels {listing} are unusual on the scale {self.name}. If that is the wrong one, give --scale."
        return [remark] if odd else []

    def level(self, label: str) -> int | None:
        """A label's level from 0 to 3, or None if it is not on this scale. Diacritics (3-, 2p, 1?) are ignored."""
        match = _LABEL.fullmatch(label.strip())
        return _MAPPINGS[self.name].get(match[2]) if match else None

    def describe(self) -> str:
        """The scale's name and its mapping from labels to levels, for messages."""
        prefix = "B" if self.name == "verbmobil" else ""
        return f"{self.name} ({', '.join(f'{prefix}{a} -> {b}' for a, b in _MAPPINGS[self.name].items())})"


def _has_diacritic(label: re.Match[str]) -> bool:
    """Whether a match of `_LABEL` has more than question marks after its digit."""
    return label[0].rstrip("?") != label[1] + label[2]


def holds_breaks(tier: Tier) -> bool:
    """Whether most of a tier's labels are break indices."""
    labels = [mark.text for mark in tier.labelled]
    return sum(_LABEL.fullmatch(label) is not None for label in labels) > len(labels) / 2


BREAKS = TierKind(
    "break index",
    "--breaks-tier",
    (("breaks", "break", "break index", "break indices", "break-index", "break_index", "bi", "grenzen"),),
    holds_breaks,
)
