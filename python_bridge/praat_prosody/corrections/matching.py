"""Finding the record of each tier, after the user may have renamed, copied or removed tiers, or renamed speakers.

Names are tried first. Where they do not tell, the labels do.
"""

import contextlib
import functools
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..annotations.speakers import Turns, VoiceIdentity, speakers_of
from ..annotations.tier_finder import WORDS, Annotation, folded
from ..arrays import Seconds
from ..errors import TierError
from ..formats.tiers import Grid, Mark, Tier
from .recorded_tier import Origin, RecordedTier, count_unchanged, kind_of, labels_checksum, middle

# A voice's results belong to a word tier if this share of their labels lies in its words. It must exceed the share in
# the tier with their old name by the second figure.
_IN_WORDS, _CLEARLY_MORE = 0.5, 0.3
# In a tier with no more labels than this, the user may well have corrected most of them.
_FEW_LABELS = 4


class Matched(NamedTuple):
    """The tiers of a TextGrid, each with its record if it has one.

    `missing` are the records whose tiers are gone. `lookalikes` are the tiers, also in `tiers` as the user's own, that
    may be copies of a result tier under an unrelated name; here each has that tier's record.
    """

    tiers: list[RecordedTier]
    missing: list[RecordedTier]
    lookalikes: list[RecordedTier]


def match_records(
    tiers: Sequence[Tier], records: Sequence[RecordedTier], users_tiers: Mapping[str, int] | None
) -> Matched:
    """Give each tier its record.

    `users_tiers` has the `labels_checksum` of the tiers that were the user's own when the record was written. If the
    record does not list them, they are the tiers before the first result tier.
    """
    names = {tier.name for tier in tiers}
    found = [_record_by_name(tier, records, names) for tier in tiers]
    if users_tiers is None:
        first_result = next((place for place, record in enumerate(found) if record), 0)
        users_tiers = {tier.name: labels_checksum([tier]) for tier in tiers[:first_result]}
    missing = [record for record in records if not any(record is taken for taken in found)]
    unclaimed = list(missing)
    lookalikes: dict[int, RecordedTier] = {}
    for place, record in _likenesses(tiers, found, records, users_tiers):
        tier = tiers[place]
        if found[place]:
            continue
        is_gone = any(record is other for other in missing)
        is_named_after, has_its_labels = _is_named_after(tier, record), _has_labels_of(tier, record)
        # A tier with the name of one of the user's is theirs, unless they have given that name to a result tier.
        if tier.name in users_tiers and not (is_gone and has_its_labels):
            continue
        is_unclaimed = any(record is other for other in unclaimed)
        if (has_its_labels and (is_gone or is_named_after)) or (is_named_after and is_unclaimed):
            found[place] = record
            unclaimed = [other for other in unclaimed if other is not record]
        elif has_its_labels or (is_named_after and _is_half(_count_at_same_times(tier, record), tier)):
            lookalikes.setdefault(place, record.with_tier(tier))
    matched = [
        record.with_tier(tier) if record else RecordedTier(tier) for tier, record in zip(tiers, found, strict=True)
    ]
    return Matched(matched, unclaimed, [tier for place, tier in lookalikes.items() if not found[place]])


def _record_by_name(tier: Tier, records: Sequence[RecordedTier], names: set[str]) -> RecordedTier | None:
    """The record of the tier's name, unless its labels show that it was renumbered, copied or merged in."""
    alike = [
        record
        for record in records
        if record.tier.is_interval == tier.is_interval
        and (record.kind == kind_of(tier.name) or record.name == tier.name or _differ_in_speaker(tier, record))
    ]
    if len(alike) == 1 and alike[0].name == tier.name:
        return alike[0]
    for record in alike:
        if record.name == tier.name and count_unchanged(tier, record.entries) == len(tier.labelled):
            return record  # none could fit better, so the other speakers' are not tried
    scored = [(count_unchanged(tier, record.entries), record.name == tier.name, record) for record in alike]
    by_name = max((score for score, is_named, _ in scored if is_named), default=0)
    clearly_better = max(2 * by_name, len(tier.labelled) / 2)
    contenders = [
        (score, is_named, record)
        for score, is_named, record in scored
        if is_named or score > (0 if record.name not in names else clearly_better)
    ]
    return max(contenders, key=lambda contender: contender[:2])[2] if contenders else None


def _differ_in_speaker(tier: Tier, record: RecordedTier) -> bool:
    """Whether the names are like "Anna - pbi" and "Ben - pbi", which the user may have swapped."""
    return record.is_named_by_speaker and tier.name.endswith(f" - {record.kind}")


def _likenesses(
    tiers: Sequence[Tier],
    found: Sequence[RecordedTier | None],
    records: Sequence[RecordedTier],
    users_tiers: Mapping[str, int],
) -> list[tuple[int, RecordedTier]]:
    """The new or changed tiers that have no record yet, by place, with each record that could be theirs.

    The likeliest come first: shared labels count most, then shared times, and then that the record's tier is gone.
    """
    pairs = []
    for place, tier in enumerate(tiers):
        if found[place] or users_tiers.get(tier.name) == labels_checksum([tier]):
            continue
        for record in records:
            if record.tier.is_interval == tier.is_interval:
                shared_times = _count_at_same_times(tier, record)
                is_gone = not any(record is taken for taken in found)
                pairs.append(((count_unchanged(tier, record.entries), shared_times, is_gone), place, record))
    return [(place, record) for _, place, record in sorted(pairs, key=lambda pair: pair[0], reverse=True)]


def _is_named_after(tier: Tier, record: RecordedTier) -> bool:
    """Whether the tier's name has the record's kind in it, as "pbi-checked" and "Anna - pbi" have "pbi"."""
    return re.search(f"(?<![a-z]){re.escape(record.kind)}(?![a-z])", folded(tier.name)) is not None


def _has_labels_of(tier: Tier, record: RecordedTier) -> bool:
    """Whether at least half of the tier's labels are as the record has them. If there are few, numbers may differ."""
    if len(tier.labelled) > _FEW_LABELS:
        return _is_half(count_unchanged(tier, record.entries), tier)

    def without_numbers(mark: Mark) -> tuple[Seconds, str]:
        return round(mark.start, 4), re.sub("[0-9.,]+", "0", mark.text)

    made = {without_numbers(entry.mark) for entry in record.entries}
    is_as_long = len(record.entries) <= 2 * len(tier.labelled)
    return is_as_long and _is_half(sum(without_numbers(mark) in made for mark in tier.labelled), tier)


def _count_at_same_times(tier: Tier, record: RecordedTier) -> int:
    starts = {round(entry.mark.start, 4) for entry in record.entries}
    return sum(round(mark.start, 4) in starts for mark in tier.labelled)


def _is_half(count: int, tier: Tier) -> bool:
    """Whether `count` is at least half of the tier's labels, of which it must have some."""
    return count > 0 and 2 * count >= len(tier.labelled)


def tier_to_read(tiers: Sequence[RecordedTier]) -> tuple[RecordedTier, list[RecordedTier]]:
    """Of one voice's tiers of one kind, in their order, the one that counts; and its rivals, if that is not clear.

    It is the last one, unless the user has copied that. Then it is the copy that has all the corrections of the
    others. Where none has, a corrected tier with the usual name counts.
    """
    last = tiers[-1]
    namesakes = [tier for tier in tiers if tier.name == last.name]
    if not last.origins and len({tier.tier.marks for tier in namesakes}) > 1:
        return last, namesakes  # with no record, nothing tells which was corrected
    copies = [tier for tier in reversed(tiers) if last.origins and tier.origins[: len(last.origins)] == last.origins]
    # A later run with the same options gives the same record too, but under the next number.
    if not any(tier.is_renamed or (tier is not last and tier.name == last.name) for tier in copies):
        return last, []
    copies.sort(key=lambda tier: tier.is_renamed)
    for tier in copies:
        if not any(other.corrections_not_in(tier) for other in copies if other is not tier):
            return tier, []
    edited = [tier for tier in copies if tier.is_edited]
    is_clear = sum(not tier.is_renamed for tier in edited) == 1
    return edited[0], [] if is_clear else [tier for tier in tiers if any(tier is other for other in edited)]


def renamed_voices(tiers: Sequence[RecordedTier], grid: Grid) -> dict[VoiceIdentity, VoiceIdentity]:
    """The recorded voices whose word tier has another name in `grid`, each with the voice that it is there."""
    times: dict[VoiceIdentity, list[Seconds]] = {}
    for tier in tiers:
        for voice in {origin.voice for origin in tier.origins if origin.voice.units}:
            times.setdefault(voice, []).extend(middle(entry.mark) for entry in tier.entries)
    by_name = {tier.name: tier for tier in grid.tiers if tier.is_interval}
    times = {voice: label_times for voice, label_times in times.items() if label_times}
    # Two speakers may have swapped their names, so a named speaker's tier must also still hold their labels.
    own_shares = {
        voice: _share_in(by_name[voice.units], label_times) if voice.speaker else 1.0
        for voice, label_times in times.items()
        if voice.units in by_name
    }
    word_tiers = functools.cache(lambda: _word_tiers(grid))
    renamed: dict[VoiceIdentity, VoiceIdentity] = {}

    def rename(voice: VoiceIdentity, least_share: float, taken: Collection[str] = ()) -> None:
        free = {name: tier for name, tier in word_tiers().items() if tier.name not in taken}
        shares = [(_share_in(tier, times[voice]), name, tier.name) for name, tier in free.items()]
        share, speaker, units = max(shares, default=(0.0, "", ""))
        if share >= max(least_share, _IN_WORDS):
            renamed[voice] = voice._replace(speaker=speaker if voice.speaker else "", units=units)

    for voice in times:
        if (own_share := own_shares.get(voice, 0.0)) < _IN_WORDS:
            rename(voice, own_share + _CLEARLY_MORE)
    # Whoever speaks only while another does has labels in the words of both, and is known by losing their tier.
    taken = {new.units for old, new in renamed.items() if old.speaker}
    for voice in times:
        if voice.speaker and voice.units in taken and voice not in renamed:
            keeping = {other.units for other in times if other not in renamed}
            rename(voice, own_shares[voice] - _CLEARLY_MORE, taken | keeping)
    return renamed


def _share_in(words: Tier, times: Sequence[Seconds]) -> float:
    return sum(map(Turns(words).holds, times)) / len(times)


def _word_tiers(grid: Grid) -> dict[str, Tier]:
    """Each named speaker's tier, or else the only word tier under ""."""
    if speakers := speakers_of(grid):
        return speakers
    with contextlib.suppress(TierError):
        if words := Annotation(grid, "").find(WORDS):
            return {"": words}
    return {}


def with_voices(tier: RecordedTier, renamed: Mapping[VoiceIdentity, VoiceIdentity]) -> RecordedTier:
    """The tier with the `renamed_voices` in its record."""

    def renamed_origin(origin: Origin) -> Origin:
        if (voice := renamed.get(origin.voice)) is None:
            return origin
        return origin._replace(voice=voice, settings=renamed_options(origin.settings, origin.voice, voice))

    return replace(tier, origins=tuple(map(renamed_origin, tier.origins))) if renamed else tier


def renamed_options(options: Mapping[str, object], old: VoiceIdentity, new: VoiceIdentity) -> dict[str, object]:
    """Options that chose the voice `old`, changed so that they choose `new`."""
    changed = {
        name: new.units if name.endswith("_tier") and value == old.units else value for name, value in options.items()
    }
    if changed.pop("speaker", None) and new.speaker:
        changed["speaker"] = new.speaker
    return changed
