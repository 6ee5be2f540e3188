"""The tiers that the aligner makes, and finding them again in a TextGrid."""

import re
from itertools import pairwise
from typing import NamedTuple

from ..formats.tiers import Grid, Tier
from .tier_finder import folded

CONFIDENCE_TIER = "alignment-confidence"
ALIGNED_KINDS = ("words", "syllables", "phones", CONFIDENCE_TIER)
# A text that Whisper has recognised goes into this tier. From then on it is the user's transcript.
UTTERANCE_TIER = "utterances"
# A word with less confidence than this is more likely wrong than right.
DOUBTFUL_BELOW = 0.5
_CONFIDENCE_NAME = re.compile(f"(?:(.+) - )?{CONFIDENCE_TIER}(-[0-9]+)?")


class AlignedSet(NamedTuple):
    """The tiers of one alignment. They share a speaker and a number: "Anna - words-2", "Anna - phones-2"."""

    speaker: str = ""
    suffix: str = ""

    def name(self, kind: str) -> str:
        """The name of this alignment's tier of a kind, which is one of `ALIGNED_KINDS` or the `UTTERANCE_TIER`."""
        return f"{self.speaker} - {kind}{self.suffix}" if self.speaker else kind + self.suffix

    def tier(self, grid: Grid, kind: str) -> Tier | None:
        """This alignment's tier of a kind, if the TextGrid has it."""
        return next((tier for tier in grid.tiers if tier.is_interval and tier.name == self.name(kind)), None)

    def is_recognised(self, grid: Grid) -> bool:
        """Whether Whisper wrote its text. Only then does the tier of utterances come right after the aligned ones."""
        return (self.name(CONFIDENCE_TIER), self.name(UTTERANCE_TIER)) in pairwise(tier.name for tier in grid.tiers)


def aligned_sets(grid: Grid) -> list[AlignedSet]:
    """The alignments in a TextGrid, in the order of their tiers. Each is known by its tier of confidences."""
    matches = (_CONFIDENCE_NAME.fullmatch(tier.name) for tier in grid.tiers if tier.is_interval)
    return [AlignedSet(match[1] or "", match[2] or "") for match in matches if match]


def aligned_names(grid: Grid) -> set[str]:
    """The names that the tiers of the TextGrid's alignments have, or would have if they were all there."""
    return {aligned.name(kind) for aligned in aligned_sets(grid) for kind in ALIGNED_KINDS}


def latest_set(grid: Grid, speaker: str) -> AlignedSet | None:
    """The speaker's last alignment in the TextGrid, if there is one."""
    return next((aligned for aligned in aligned_sets(grid)[::-1] if folded(aligned.speaker) == folded(speaker)), None)
