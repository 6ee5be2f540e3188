"""The other voices of a dialogue, as one speaker's analysis needs to know them."""

from collections.abc import Sequence
from typing import NamedTuple

from ..arrays import Seconds
from .audio import Audio
from .channels import ChannelLevels
from .result_tiers.labels import Voice
from .speakers import SHORTEST_OVERLAP, Turns, joined, shared, speakers_of
from .tier_finder import folded
from .tiers import Grid, Segment, Tier

# Tone labels and the like may stand this far outside the words that they belong to.
_OWN_MARGIN = 0.1


class Company(NamedTuple):
    """`channel` is the speaker's own, if that is known. The other fields are as in a `Hearing`."""

    channel: int | None
    is_named: bool = False
    overlaps: tuple[Segment, ...] = ()
    foreign: tuple[Segment, ...] = ()


def find_company(
    audio: Audio,
    first: int,
    stop: int,
    start: Seconds,
    grid: Grid,
    voice: Voice,
    units: Tier | None,
    channel: int | None,
) -> Company:
    """From the tiers if the voice has a name, and else from the channels. The audio begins at `start`."""

    def levels() -> ChannelLevels:
        return ChannelLevels(audio, first, stop, start + first / audio.rate)

    if not voice.speaker or units is None:
        is_usable = channel is not None and channel <= audio.channels
        return Company(channel, foreign=tuple(levels().crosstalk(channel)) if channel and is_usable else ())
    own = Turns(units).spans
    others = {
        name: Turns(tier).spans
        for name, tier in speakers_of(grid).items()
        if folded(name) != folded(voice.speaker) and tier is not units
    }
    if not others:
        return Company(channel)
    everyone_else = joined([span for spans in others.values() for span in spans])
    if audio.channels > 1 and (channel or 1) <= audio.channels:
        heard = levels()
        channel = channel or heard.channel_of(own, everyone_else)
        others = {name: spans for name, spans in others.items() if heard.is_heard(channel, own, spans)}
    overlaps = [
        Segment(span.start, span.end, name)
        for name, spans in others.items()
        for span in shared(own, spans)
        if span.duration >= SHORTEST_OVERLAP
    ]
    overlaps.sort(key=lambda span: span.start)
    return Company(channel, True, tuple(overlaps), tuple(_without(everyone_else, own)))


def _without(spans: Sequence[Segment], own: Sequence[Segment]) -> list[Segment]:
    """The times in and just around `spans` that are not in or just around `own`."""

    def widened(some: Sequence[Segment]) -> list[Segment]:
        return joined([Segment(span.start - _OWN_MARGIN, span.end + _OWN_MARGIN) for span in some])

    edges = [-float("inf"), *(time for span in widened(own) for time in (span.start, span.end)), float("inf")]
    silent = [Segment(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return list(shared(widened(spans), silent))
