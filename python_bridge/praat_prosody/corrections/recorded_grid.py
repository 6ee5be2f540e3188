"""A TextGrid as its tiers, each with its record and doubts; and telling whose each result tier is.

The two tiers that hold the records and the doubts, `prosody-record` and `prosody-doubts`, are read and written here.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from ..annotations.speakers import Turns, VoiceIdentity, are_apart, is_same_speaker, speakers_of
from ..annotations.tier_finder import folded
from ..formats.tiers import Grid, Mark, Segment, Tier
from .doubts import Doubt, LabelIndex, written_doubts
from .matching import match_records, renamed_voices, tier_to_read, with_voices
from .record_format import RECORD_TIER, Snapshot, is_record_tier, read_record, record_tier
from .recorded_tier import RecordedTier, middle

DOUBT_TIER = "prosody-doubts"
# How our remark about overlapping speech begins.
OVERLAP = "overlap: "
# A tier with no record is a speaker's if this share of its labels lies in that speaker's speech.
_CLEAR_MAJORITY = 0.7


@dataclass(frozen=True)
class RecordedGrid:
    """The `tiers` of the TextGrid `source`, without the two that hold records and doubts.

    `remarks` are the doubts that concern no one tier, and `snapshots` what Restore tiers would put back.
    """

    source: Grid
    tiers: tuple[RecordedTier, ...]
    remarks: tuple[Mark, ...] = ()
    snapshots: tuple[Snapshot, ...] = ()
    # What the user has done since the record was written. See `matching`.
    missing: tuple[RecordedTier, ...] = ()
    lookalikes: tuple[RecordedTier, ...] = ()
    new_tiers: tuple[Tier, ...] = ()  # added, or renamed beyond recognition
    renamed_voices: Mapping[VoiceIdentity, VoiceIdentity] = field(default_factory=dict)

    @classmethod
    def of(cls, grid: Grid, file_name: str) -> "RecordedGrid":
        """Read the records and doubts of a TextGrid. `file_name` is for the error about a damaged record."""
        contents = [read_record(tier, grid, file_name) for tier in filter(is_record_tier, grid.tiers)]
        records = [record for content in contents for record in content.tiers]
        listed = [content.users_tiers for content in contents if content.users_tiers is not None]
        users_tiers = {name: checksum for tiers in listed for name, checksum in tiers.items()} if listed else None
        matched = match_records([tier for tier in grid.tiers if not _is_bookkeeping(tier)], records, users_tiers)
        tiers, remarks = _with_doubts(matched.tiers, records, grid)
        new_tiers = [
            tier.tier for tier in tiers if listed and not tier.origins and tier.name not in (users_tiers or ())
        ]
        return cls(
            grid,
            tuple(tiers),
            tuple(remarks),
            snapshots=tuple(contents[-1].snapshots) if contents else (),
            missing=tuple(matched.missing),
            lookalikes=tuple(matched.lookalikes),
            new_tiers=tuple(new_tiers),
        ).with_speakers_of(grid)

    def with_speakers_of(self, grid: Grid) -> "RecordedGrid":
        """With the recorded voices under the names that their speakers and word tiers have in `grid`."""
        renamed = renamed_voices(self.tiers, grid)
        if not renamed:
            return self
        tiers, missing, lookalikes = (
            tuple(with_voices(tier, renamed) for tier in group) for group in (self.tiers, self.missing, self.lookalikes)
        )
        earlier = {old: renamed.get(new, new) for old, new in self.renamed_voices.items()}
        return replace(self, tiers=tiers, missing=missing, lookalikes=lookalikes, renamed_voices=renamed | earlier)

    def grid(self) -> Grid:
        """The TextGrid to write. Doubts and record stay last, to shift no other tier, unless the user moved them."""
        source, tiers = self.source, [tier.tier for tier in self.tiers]
        if not (self.snapshots or any(tier.origins for tier in self.tiers)):
            leftover = [self._doubt_tier()] if self.remarks or any(tier.doubts for tier in self.tiers) else []
            return replace(source, tiers=(*tiers, *leftover))
        lookalike_names = {tier.name for tier in self.lookalikes}
        users_tiers = [tier.tier for tier in self.tiers if not tier.origins and tier.name not in lookalike_names]
        record = record_tier(self.tiers, self.snapshots, Segment(source.start, source.end), users_tiers)
        ours = {DOUBT_TIER: self._doubt_tier(), RECORD_TIER: record.fitted(source.start, source.end)}
        for place, tier in enumerate(source.tiers):
            name = RECORD_TIER if tier.is_interval else DOUBT_TIER
            if _is_bookkeeping(tier) and name in ours and not all(map(_is_bookkeeping, source.tiers[place:])):
                tiers.insert(place, ours.pop(name))
        return replace(source, tiers=(*tiers, *ours.values()))

    def of_kinds(self, kinds: Sequence[Tier]) -> list[RecordedTier]:
        """Everyone's tiers of these kinds, in their order."""
        return [tier for tier in self.tiers if tier.is_of_kind(kinds)]

    def with_tier(self, old: RecordedTier, new: RecordedTier) -> "RecordedGrid":
        """With `new` in the place of `old`."""
        return replace(self, tiers=tuple(new if tier is old else tier for tier in self.tiers))

    def with_added(self, tiers: Sequence[RecordedTier]) -> "RecordedGrid":
        """With these tiers last. If the name of one is taken, they all get the same number."""
        taken = {tier.name for tier in self.tiers}
        suffixes = (f"-{number}" if number > 1 else "" for number in count(1))
        names = [tier.speaker_name if tier.is_named_by_speaker else tier.kind for tier in tiers]
        suffix = next(suffix for suffix in suffixes if not any(name + suffix in taken for name in names))
        added = (tier.renamed(name + suffix) for tier, name in zip(tiers, names, strict=True))
        return replace(self, tiers=(*self.tiers, *added))

    def _doubt_tier(self) -> Tier:
        marks = (*written_doubts(self.tiers), *self.remarks)
        return Tier(DOUBT_TIER, False, marks).fitted(self.source.start, self.source.end)


def _with_doubts(
    tiers: Sequence[RecordedTier], records: Sequence[RecordedTier], grid: Grid
) -> tuple[list[RecordedTier], list[Mark]]:
    """The tiers with their doubts, and the other doubts.

    A doubt is about the tier that it names, also as that was called before; or else about the one that has its label.
    """
    places = {tier.name: place for place, tier in reversed(list(enumerate(tiers)))}
    for place, tier in enumerate(tiers):
        for record in records:
            if tier.origins is record.origins:
                places.setdefault(record.name, place)
    doubts: list[list[Mark]] = [[] for _ in tiers]
    remarks = []
    marks = list(_separate_doubts(grid))
    recorded = LabelIndex((entry.mark for entry in tier.entries) for tier in (tiers if marks else ()))
    for mark in marks:
        parts, owner = Doubt.parse(mark.text), None
        if parts:
            unnamed = max(recorded.places(parts.label, mark.start), default=None)
            owner = places.get(parts.tier_name) if parts.tier_name else unnamed
        if parts and owner is not None:
            doubts[owner].append(mark._replace(text=str(parts._replace(tier_name=""))))
        else:
            remarks.append(mark)
    return [replace(tier, doubts=tuple(marks)) for tier, marks in zip(tiers, doubts, strict=True)], remarks


def _separate_doubts(grid: Grid) -> Iterator[Mark]:
    """Doubts at one time share a point, with "; " between them."""
    for mark in (mark for tier in filter(_is_doubt_tier, grid.tiers) for mark in tier.marks):
        yield from (mark._replace(text=text) for text in mark.text.split("; "))


def _is_doubt_tier(tier: Tier) -> bool:
    return tier.name == DOUBT_TIER and not tier.is_interval


def _is_bookkeeping(tier: Tier) -> bool:
    return _is_doubt_tier(tier) or is_record_tier(tier)


class Ownership:
    """Tells the voices of one TextGrid apart, and which result tiers belong to each."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid

    @cached_property
    def _speakers(self) -> dict[str, Tier]:
        return speakers_of(self._grid)

    def are_one(self, first: VoiceIdentity, second: VoiceIdentity) -> bool:
        """Whether two runs were about the same voice: by its name, or else by its channel and its word tier."""
        if first.speaker and second.speaker:
            # Finding the speakers takes time, and only names that differ in case alone need it.
            is_close = first.speaker != second.speaker and folded(first.speaker) == folded(second.speaker)
            return is_same_speaker(first.speaker, second.speaker, self._speakers if is_close else ())
        is_chosen = first.is_channel_chosen or second.is_channel_chosen
        if is_chosen and first.channel and second.channel and first.channel != second.channel:
            return False
        if first.units and first.units == second.units:
            return True
        if (first.speaker or second.speaker) and len(self._speakers) > 1:
            return False
        units = [
            tier
            for tier in self._grid.tiers
            if tier.name in (first.units, second.units) and tier.is_interval and tier.labelled
        ]
        return len(units) != 2 or not are_apart(*units)

    def latest(
        self, recorded_grid: RecordedGrid, kinds: Sequence[Tier], voice: VoiceIdentity
    ) -> dict[str, RecordedTier]:
        """The voice's tier of each of these kinds, by kind: its last, or a corrected copy of that.

        The kinds are those of one analysis.
        """
        return {kind: tier_to_read(tiers)[0] for kind, tiers in self._by_kind(recorded_grid, kinds, voice).items()}

    def rivals(self, recorded_grid: RecordedGrid, kinds: Sequence[Tier], voice: VoiceIdentity) -> list[RecordedTier]:
        """Copies of one of the `latest` tiers with different corrections, so that it is not clear which counts."""
        by_kind = self._by_kind(recorded_grid, kinds, voice)
        return next(filter(None, (tier_to_read(tiers)[1] for tiers in by_kind.values())), [])

    def _by_kind(
        self, recorded_grid: RecordedGrid, kinds: Sequence[Tier], voice: VoiceIdentity
    ) -> dict[str, list[RecordedTier]]:
        candidates = recorded_grid.of_kinds(kinds)
        by_kind: dict[str, list[RecordedTier]] = {}
        for tier in candidates:
            if self.owns(voice, tier, candidates):
                by_kind.setdefault(tier.kind, []).append(tier)
        return by_kind

    def owns(self, voice: VoiceIdentity, tier: RecordedTier, related: Sequence[RecordedTier] = ()) -> bool:
        """Whether a result tier is about this voice.

        In a dialogue, a tier with no record is told by where its labels lie, and those of the `related` tiers of its
        analysis.
        """
        if tier.voice is not None:
            return self.are_one(tier.voice, voice)
        if len(self._speakers) < 2:
            return True
        names = [
            name
            for name, units in self._speakers.items()
            if is_same_speaker(name, voice.speaker, self._speakers) or units.name == voice.units
        ]
        if not names:
            return not voice.speaker
        number = tier.name.removeprefix(tier.kind)
        siblings = [other for other in related if other.name == other.kind + number and not other.origins]
        return self._likely_speakers(siblings or [tier]) & set(names) != set()

    def _likely_speakers(self, tiers: Sequence[RecordedTier]) -> set[str]:
        """The speakers in whose turns most labels of these tiers lie."""
        turns = {name: Turns(units) for name, units in self._speakers.items()}
        votes = Counter[str]()
        for time in (middle(label.mark) for tier in tiers for label in tier.labels):
            speaking = [name for name, speaker_turns in turns.items() if speaker_turns.holds(time)]
            votes.update(speaking if len(speaking) == 1 else [])
        # A tier that labels pauses too has one label in each turn of the others, so pauses are outvoted, not absent.
        likely = {name for name, number in votes.items() if number >= _CLEAR_MAJORITY * votes.total()}
        # Two word tiers for the same speech are one speaker's, and neither gets a vote.
        first, *others = self._speakers.values()
        return likely if any(are_apart(first, other) for other in others) else set(self._speakers)
