"""The speakers of a dialogue, as its tiers show them: who they are, when each speaks, and where they overlap."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..arrays import Seconds
from ..formats.tiers import Grid, Segment, Tier
from .aligned_tiers import ALIGNED_KINDS, aligned_sets
from .labels import is_pause
from .tier_finder import PHONES, SYLLABLES, WORDS, folded, speaker_in

# Aligners let turns that merely touch overlap by less than this.
SHORTEST_OVERLAP = 0.05
# A label at the very edge of a word is still in it.
_EDGE = 0.02


class VoiceIdentity(NamedTuple):
    """Whose speech a run analysed."""

    speaker: str = ""  # as the tiers' names give it
    channel: int = 0  # 0 in a recording with one channel
    is_channel_chosen: bool = False  # otherwise it was merely the loudest
    units: str = ""  # the name of the word tier, or failing that of the syllable or phone tier

    @property
    def name(self) -> str:
        """What tells this voice from the others of a dialogue: its speaker, else its channel, else its tier."""
        return self.speaker or (f"channel {self.channel}" if self.is_channel_chosen else self.units)


class Turns:
    """The stretches in which a tier of words, syllables or phones has speech."""

    def __init__(self, tier: Tier) -> None:
        self.spans = merge_spans([Segment(m.start, m.end) for m in tier.labelled if not is_pause(m.text)])

    @property
    def duration(self) -> Seconds:
        """The total time of speech."""
        return sum(span.duration for span in self.spans)

    def holds(self, time: Seconds) -> bool:
        """Whether a time lies in one of the stretches, or at its very edge."""
        index = bisect_right(self.spans, time + _EDGE, key=lambda span: span.start)
        return index > 0 and time <= self.spans[index - 1].end + _EDGE


def speakers_of(grid: Grid) -> dict[str, Tier]:
    """Each speaker who is named in a tier's name, with their word tier, or else syllable or phone tier, in order."""
    found: dict[str, list[tuple[str, Tier]]] = {}  # by the folded name
    # The 2 of an aligned "words-2" numbers the alignment, and is no speaker.
    aligned = {alignment.name(kind): alignment.speaker for alignment in aligned_sets(grid) for kind in ALIGNED_KINDS}
    for kind in (WORDS, SYLLABLES, PHONES):
        for tier in grid.tiers:
            name = speaker_in(tier.name, kind) if tier.is_interval and not tier.is_untimed else ""
            name = name and aligned.get(tier.name, name)
            namesakes = found.get(folded(name), [])
            is_new = not namesakes or (kind is WORDS and _is_another(name, tier, namesakes))
            if name and is_new and kind.fits(tier) and (kind is WORDS or not _is_left_over(tier, found.values())):
                found[folded(name)] = [*namesakes, (name, tier)]
    places = {id(tier): place for place, tier in enumerate(grid.tiers)}
    speakers = [speaker for namesakes in found.values() for speaker in namesakes]
    return dict(sorted(speakers, key=lambda speaker: places[id(speaker[1])]))


def diarised_tiers(grid: Grid) -> dict[str, Tier]:
    """The tiers of Praat's Diarize by their names, such as "Mary/sp1". Their turns have the label "speech"."""
    found = {}
    for tier in grid.tiers:
        if tier.is_interval and re.fullmatch(r"[^/]*/sp\d+", tier.name):
            labels = {mark.text for mark in tier.marks}
            if "speech" in labels and len(labels) <= 2:
                found[tier.name] = replace(tier, marks=tuple(mark for mark in tier.marks if mark.text == "speech"))
    return found


def _is_another(name: str, words: Tier, namesakes: Sequence[tuple[str, Tier]]) -> bool:
    """Whether "anna" is someone else than "Anna": she is if their word tiers label different speech."""
    return all(name != other and are_apart(words, other_words) for other, other_words in namesakes)


def _is_left_over(tier: Tier, speakers: Iterable[Sequence[tuple[str, Tier]]]) -> bool:
    """Whether a tier like "Ben - phones" has just the speech of another name's words, which were then renamed."""
    others = (words for namesakes in speakers for _, words in namesakes)
    return " - " in tier.name and any(speaker_in(w.name, WORDS) and _shared_speech(tier, w) > 0.9 for w in others)


def is_same_speaker(first: str, second: str, speakers: Collection[str]) -> bool:
    """Whether two names stand for one person. Case counts only if both spellings are among the `speakers_of`."""
    return first == second or (folded(first) == folded(second) and not (first in speakers and second in speakers))


def are_apart(first: Tier, second: Tier) -> bool:
    """Whether two tiers label different people's speech: they share at most half of the longer one's speech."""
    return _shared_speech(first, second) <= 0.5


def _shared_speech(first: Tier, second: Tier) -> float:
    """The time in which both tiers have speech, as a share of that in the one with more."""
    one, other = Turns(first), Turns(second)
    together = sum(span.duration for span in intersect_spans(one.spans, other.spans))
    return together and together / max(one.duration, other.duration)


def merge_spans(spans: Sequence[Segment], gap: Seconds = 0.001) -> list[Segment]:
    """The spans in order, with those that overlap or lie within `gap` of each other merged. The first label stays."""
    result: list[Segment] = []
    for span in sorted(spans, key=lambda span: span.start):
        if result and span.start <= result[-1].end + gap:
            result[-1] = Segment(result[-1].start, max(result[-1].end, span.end), result[-1].label)
        else:
            result.append(span)
    return result


def intersect_spans(first: Sequence[Segment], second: Sequence[Segment]) -> Iterator[Segment]:
    """The times that both lists cover. Each list is in order, and has no overlaps."""
    for span in first:
        index = bisect_right(second, span.start, key=lambda other: other.end)
        while index < len(second) and second[index].start < span.end:
            yield Segment(max(span.start, second[index].start), min(span.end, second[index].end))
            index += 1
