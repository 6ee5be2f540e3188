"""The other speakers of a dialogue: who is on which channel, what a channel picks up of them, and where they overlap."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..annotations.speakers import SHORTEST_OVERLAP, Turns, VoiceIdentity, joined, shared, speakers_of
from ..annotations.tier_finder import folded
from ..arrays import BoolArray, FloatArray, Seconds, runs, smooth
from ..formats.audio.reading import Audio, block_powers
from ..formats.audio.signal import SAMPLE_RATE, Signal
from ..formats.tiers import Grid, Segment, Tier

# § Dialogues with a microphone per speaker: who is on which channel, and what a channel picks up of the others.


_STEP = 0.02
# Ratios of power. A voice this much weaker than the channel's own does not disturb its pitch track.
_APART = 10.0
# A channel holds only crosstalk while it is no more than this above what crosstalk usually gives it.
_OVER_CROSSTALK = 4.0
# A channel has a speaker of its own if it is much louder than the others for this long, and for this share of the time.
_LEAST_OWN_SECONDS, _LEAST_OWN_SHARE = 0.3, 0.01


class ChannelLevels:
    """The power of each channel over time. `start` is the time of the sample `first`."""

    def __init__(self, audio: Audio, first: int, stop: int, start: Seconds) -> None:
        self._power, self._times = block_powers(audio, first, stop, _STEP)
        self._power += 1e-10 * self._power.max() + 1e-30
        self._times += start
        self._floor = np.percentile(self._power, 10, axis=0)

    def with_own_speech(self) -> list[int]:
        """The channels, counted from 1, that are at times far louder than the loudest, with that one."""
        power, total = self._power, self._power.sum(axis=0)
        sounds = (power > np.percentile(power.max(axis=1), 95) / 1000) & (power > _APART * self._floor)
        least = max(_LEAST_OWN_SECONDS / _STEP, _LEAST_OWN_SHARE * sounds.any(axis=1).sum())
        found: list[int] = []
        for channel in np.argsort(-total, kind="stable").tolist():
            if not found or np.sum(sounds[:, channel] & (power[:, channel] > 4 * power[:, found].max(axis=1))) >= least:
                found.append(channel)
        return sorted(channel + 1 for channel in found)

    def channel_of(self, own: Sequence[Segment], others: Sequence[Segment]) -> int:
        """The channel on which a speaker stands out most from the others; of those that are alike, the loudest."""
        mine, theirs = self._solo_power(own, others), self._solo_power(others, own)
        contrast = np.where(mine > mine.max() / 100, mine / theirs, 0.0)
        best = contrast >= contrast.max() / 2
        return int(np.argmax(best & (mine >= 0.99 * mine[best].max()))) + 1

    def is_heard(self, channel: int, own: Sequence[Segment], other: Sequence[Segment]) -> bool:
        """Whether another speaker is loud enough on a speaker's channel to be taken for them."""
        mine, theirs = self._solo_power(own, other), self._solo_power(other, own)
        return bool(theirs[channel - 1] * _APART > mine[channel - 1])

    def crosstalk(self, channel: int) -> list[Segment]:
        """The times at which others speak, and this channel has no more than its usual share of their voices."""
        power = np.column_stack([smooth(column, 5) for column in self._power.T])
        own, is_foreign = power[:, channel - 1], np.zeros(len(power), bool)
        for other in (number - 1 for number in self.with_own_speech() if number != channel):
            theirs = power[:, other]
            dominates = (theirs > own) & (theirs > _APART * self._floor[other])
            if (loud := dominates & (theirs > np.percentile(theirs, 95) / 10)).any():
                leak = np.median(own[loud] / theirs[loud])
                is_foreign |= dominates & (own < _OVER_CROSSTALK * (leak * theirs + self._floor[channel - 1]))
        return [Segment(self._times[a] - _STEP / 2, self._times[b - 1] + _STEP / 2) for a, b in runs(is_foreign)]

    def _solo_power(self, spans: Sequence[Segment], others: Sequence[Segment]) -> FloatArray:
        during = self._during(spans)
        alone = during & ~self._during(others)
        return self._power[alone if alone.any() else during].mean(axis=0) if during.any() else self._floor

    def _during(self, spans: Sequence[Segment]) -> BoolArray:
        edges = [time for span in spans for time in (span.start, span.end)]
        return np.searchsorted(edges, self._times) % 2 == 1


def without_crosstalk(signal: Signal, spans: Sequence[Segment]) -> Signal:
    """The signal with faint noise, at the level of its own background, in place of what it has in `spans`."""
    samples, size = signal.samples.copy(), round(_STEP * SAMPLE_RATE)
    if len(samples) < size:
        return signal
    background = np.percentile(samples[: len(samples) // size * size].reshape(-1, size).std(axis=1), 5)
    random = np.random.default_rng(0)
    for span in spans:
        first, stop = (max(round((time - signal.start) * SAMPLE_RATE), 0) for time in (span.start, span.end))
        part = samples[first:stop]
        from_edge = np.minimum(np.arange(len(part)), np.arange(len(part))[::-1])
        fade = np.minimum(from_edge / (size / 2), 1.0)
        part[:] = (1 - fade) * part + fade * random.normal(0, background, len(part))
    return replace(signal, samples=samples)


# § The other voices of a dialogue, as one speaker's analysis needs to know them.


# Tone labels and the like may stand this far outside the words that they belong to.
_OWN_MARGIN = 0.1


class OtherSpeakers(NamedTuple):
    """`channel` is the speaker's own, if that is known. The other fields are as in a `Hearing`."""

    channel: int | None
    is_named: bool = False
    overlaps: tuple[Segment, ...] = ()
    foreign: tuple[Segment, ...] = ()


def find_other_speakers(
    audio: Audio,
    first: int,
    stop: int,
    start: Seconds,
    grid: Grid,
    voice: VoiceIdentity,
    units: Tier | None,
    channel: int | None,
) -> OtherSpeakers:
    """From the tiers if the voice has a name, and else from the channels. The audio begins at `start`."""

    def levels() -> ChannelLevels:
        return ChannelLevels(audio, first, stop, start + first / audio.rate)

    if not voice.speaker or units is None:
        is_usable = channel is not None and channel <= audio.channels
        return OtherSpeakers(channel, foreign=tuple(levels().crosstalk(channel)) if channel and is_usable else ())
    own = Turns(units).spans
    others = {
        name: Turns(tier).spans
        for name, tier in speakers_of(grid).items()
        if folded(name) != folded(voice.speaker) and tier is not units
    }
    if not others:
        return OtherSpeakers(channel)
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
    return OtherSpeakers(channel, True, tuple(overlaps), tuple(_without(everyone_else, own)))


def _without(spans: Sequence[Segment], own: Sequence[Segment]) -> list[Segment]:
    """The times in and just around `spans` that are not in or just around `own`."""

    def widened(some: Sequence[Segment]) -> list[Segment]:
        return joined([Segment(span.start - _OWN_MARGIN, span.end + _OWN_MARGIN) for span in some])

    edges = [-float("inf"), *(time for span in widened(own) for time in (span.start, span.end)), float("inf")]
    silent = [Segment(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return list(shared(widened(spans), silent))
