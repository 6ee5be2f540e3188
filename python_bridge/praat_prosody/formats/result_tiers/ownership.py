"""Whose a result tier is."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from ..speakers import Turns, are_apart, speakers_of
from ..tier_finder import folded
from ..tiers import Grid, Tier
from .labels import RecordedTier, Voice, middle
from .ledger import Ledger

# A tier with no record is a speaker's if this share of its labels lies in that speaker's speech.
_CLEAR_MAJORITY = 0.7


class Ownership:
    """Tells the voices of one TextGrid apart."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid

    @cached_property
    def _speakers(self) -> dict[str, Tier]:
        return speakers_of(self._grid)

    def are_one(self, first: Voice, second: Voice) -> bool:
        if first.speaker and second.speaker:
            return folded(first.speaker) == folded(second.speaker)
        is_chosen = first.is_channel_chosen or second.is_channel_chosen
        if is_chosen and first.channel and second.channel and first.channel != second.channel:
            return False
        if first.units and first.units == second.units:
            return True
        if (first.speaker or second.speaker) and len(self._speakers) > 1:
            return False
        units = [tier for tier in self._grid.tiers if tier.name in (first.units, second.units) and tier.is_interval]
        return len(units) != 2 or not are_apart(*units)

    def latest(self, ledger: Ledger, kinds: Sequence[Tier], voice: Voice) -> dict[str, RecordedTier]:
        """The voice's last tier of each of these kinds, which are those of one analysis."""
        shapes = {(kind.name, kind.is_interval) for kind in kinds}
        candidates = [tier for tier in ledger.tiers if (tier.kind, tier.tier.is_interval) in shapes]
        return {tier.kind: tier for tier in candidates if self.owns(voice, tier, candidates)}

    def owns(self, voice: Voice, tier: RecordedTier, related: Sequence[RecordedTier] = ()) -> bool:
        """In a dialogue, a tier with no record is judged by where its labels lie, and those of its `related` tiers."""
        if tier.voice is not None:
            return self.are_one(tier.voice, voice)
        if len(self._speakers) < 2:
            return True
        own = [
            name
            for name, units in self._speakers.items()
            if folded(name) == folded(voice.speaker) or units.name == voice.units
        ]
        if not own:
            return not voice.speaker
        number = tier.name.removeprefix(tier.kind)
        siblings = [other for other in related if other.name == other.kind + number and not other.origins]
        return self._likely_speakers(siblings or [tier]) & set(own) != set()

    def _likely_speakers(self, tiers: Sequence[RecordedTier]) -> set[str]:
        turns = {name: Turns(units) for name, units in self._speakers.items()}
        votes = Counter[str]()
        for time in (middle(label.mark) for tier in tiers for label in tier.labels):
            speaking = [name for name, own in turns.items() if own.holds(time)]
            votes.update(speaking if len(speaking) == 1 else [])
        # A tier that labels pauses too has one label in each turn of the others, so pauses are outvoted, not absent.
        likely = {name for name, number in votes.items() if number >= _CLEAR_MAJORITY * votes.total()}
        # Two word tiers for the same speech are one speaker's, and neither gets a vote.
        first, *others = self._speakers.values()
        return likely if any(are_apart(first, other) for other in others) else set(self._speakers)
