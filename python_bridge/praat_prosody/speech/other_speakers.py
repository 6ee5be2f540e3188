"""The other speakers of a dialogue: who is on which channel, where there is crosstalk, and where speakers overlap.

Channels and crosstalk matter where each speaker has a microphone, which also picks up the others.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..annotations.speakers import (
    SHORTEST_OVERLAP,
    Turns,
    VoiceIdentity,
    intersect_spans,
    is_same_speaker,
    merge_spans,
    speakers_of,
)
from ..arrays import FloatArray, Seconds, runs, smooth
from ..formats.audio.reading import Audio, block_powers
from ..formats.audio.signal import SAMPLE_RATE, Signal
from ..formats.tiers import Grid, Segment, Tier
from .sharing import SharedMeasurements

# Power is measured in steps of this many seconds.
_STEP = 0.02
# Ratios of power. A voice this much weaker than the channel's speaker does not disturb its pitch track.
_CLEARLY_LOUDER = 10.0
# A channel holds only crosstalk while it is no more than this above what crosstalk usually gives it.
_OVER_CROSSTALK = 4.0
# A channel has a speaker of its own if it is much louder than the others for this long, and for this share of the time.
_LEAST_LOUDEST_SECONDS, _LEAST_LOUDEST_SHARE = 0.3, 0.01
# Tone labels and the like may stand this far outside the words that they belong to.
_LABEL_MARGIN = 0.1


class OtherSpeakers(NamedTuple):
    """What one speaker's analysis needs to know of the other voices in a dialogue."""

    channel: int | None  # that of the analysed speaker, counted from 1, if it is known
    is_named: bool = False  # the tiers name other speakers
    overlaps: tuple[Segment, ...] = ()  # where another speaks at the same time, labelled with their name
    others_only: tuple[Segment, ...] = ()  # where only others speak


class ChannelLevels:
    """The power of each channel over time, in the samples `first` to `stop`. `start` is the time of `first`.

    Channels are counted from 1. A speaker's turns are spans of time that are in order and do not overlap.
    """

    def __init__(self, audio: Audio, first: int, stop: int, start: Seconds) -> None:
        self._power, self._times = block_powers(audio, first, stop, _STEP)
        self._power += 1e-10 * self._power.max() + 1e-30
        self._times += start
        self._floor = np.percentile(self._power, 10, axis=0)

    def speaker_channels(self) -> list[int]:
        """The channels that have a speaker: the loudest, and each that at times far exceeds the louder ones."""
        power = self._power
        total = power.sum(axis=0)
        has_sound = (power > np.percentile(power.max(axis=1), 95) / 1000) & (power > _CLEARLY_LOUDER * self._floor)
        least = max(_LEAST_LOUDEST_SECONDS / _STEP, _LEAST_LOUDEST_SHARE * has_sound.any(axis=1).sum())
        found: list[int] = []
        for channel in np.argsort(-total, kind="stable").tolist():
            if (
                not found
                or np.sum(has_sound[:, channel] & (power[:, channel] > 4 * power[:, found].max(axis=1))) >= least
            ):
                found.append(channel)
        return sorted(channel + 1 for channel in found)

    def channel_of(self, turns: Sequence[Segment], others: Sequence[Segment]) -> int:
        """The channel on which a speaker's `turns` stand out most from the `others`; of equal ones, the loudest."""
        speaker_power, others_power = self._solo_power(turns, others), self._solo_power(others, turns)
        contrast = np.where(speaker_power > speaker_power.max() / 100, speaker_power / others_power, 0.0)
        best = contrast >= contrast.max() / 2
        return int(np.argmax(best & (speaker_power >= 0.99 * speaker_power[best].max()))) + 1

    def picks_up(self, channel: int, turns: Sequence[Segment], other: Sequence[Segment]) -> bool:
        """Whether the `other` speaker is loud enough on `channel` to be taken for the one who has the `turns`."""
        speaker_power, others_power = self._solo_power(turns, other), self._solo_power(other, turns)
        return bool(others_power[channel - 1] * _CLEARLY_LOUDER > speaker_power[channel - 1])

    def crosstalk(self, channel: int) -> list[Segment]:
        """The times at which others speak, and this channel has no more than its usual share of their voices."""
        power = np.column_stack([smooth(column, 5) for column in self._power.T])
        this_power = power[:, channel - 1]
        is_crosstalk = np.zeros(len(power), bool)
        for other in (number - 1 for number in self.speaker_channels() if number != channel):
            other_power = power[:, other]
            dominates = (other_power > this_power) & (other_power > _CLEARLY_LOUDER * self._floor[other])
            loud = dominates & (other_power > np.percentile(other_power, 95) / 10)
            if loud.any():
                leak = np.median(this_power[loud] / other_power[loud])
                expected = leak * other_power + self._floor[channel - 1]
                is_crosstalk |= dominates & (this_power < _OVER_CROSSTALK * expected)
        return [Segment(self._times[a] - _STEP / 2, self._times[b - 1] + _STEP / 2) for a, b in runs(is_crosstalk)]

    def _solo_power(self, spans: Sequence[Segment], others: Sequence[Segment]) -> FloatArray:
        """Each channel's mean power during `spans`, if possible only while the `others` are silent."""
        ranges = np.searchsorted(self._times, _edges(spans), side="right").reshape(-1, 2)
        during = np.concatenate([np.arange(0), *(np.arange(first, stop) for first, stop in ranges.tolist())])
        alone = during[np.searchsorted(_edges(others), self._times[during]) % 2 == 0]
        return self._power[alone if len(alone) else during].mean(axis=0) if len(during) else self._floor


def _edges(spans: Sequence[Segment]) -> list[Seconds]:
    """The start and the end of each span, in one list."""
    return [time for span in spans for time in (span.start, span.end)]


def find_other_speakers(
    audio: Audio,
    first: int,
    stop: int,
    start: Seconds,
    grid: Grid,
    voice: VoiceIdentity,
    units: Tier | None,
    channel: int | None,
    shared: SharedMeasurements,
) -> OtherSpeakers:
    """Where others than `voice` speak: from the tiers if the voice has a name, and else from the channels.

    The audio begins at the time `start`, and its samples `first` to `stop` are looked at. `units` is the speaker's tier
    of words, syllables or phones, and `channel` the one that the user chose, if any.
    """

    def levels() -> ChannelLevels:
        return shared.once(
            ("levels", first, stop), lambda: ChannelLevels(audio, first, stop, start + first / audio.rate)
        )

    if not voice.speaker or units is None:
        is_usable = channel is not None and channel <= audio.channels
        crosstalk = levels().crosstalk(channel) if channel and is_usable else []
        return OtherSpeakers(channel, others_only=tuple(crosstalk))
    turns = Turns(units).spans
    speakers = shared.once("turns", lambda: [(name, tier, Turns(tier)) for name, tier in speakers_of(grid).items()])
    names = {name for name, _, _ in speakers}
    # The same words under an earlier name are no other speaker's.
    others = {
        name: their_turns.spans
        for name, tier, their_turns in speakers
        if not is_same_speaker(name, voice.speaker, names) and tier is not units and not tier.is_like(units)
    }
    if not others:
        return OtherSpeakers(channel)
    everyone_else = merge_spans([span for spans in others.values() for span in spans])
    if audio.channels > 1 and (channel or 1) <= audio.channels:
        channel_levels = levels()
        channel = channel or channel_levels.channel_of(turns, everyone_else)
        others = {name: spans for name, spans in others.items() if channel_levels.picks_up(channel, turns, spans)}
    overlaps = [
        Segment(span.start, span.end, name)
        for name, spans in others.items()
        for span in intersect_spans(turns, spans)
        if span.duration >= SHORTEST_OVERLAP
    ]
    overlaps.sort(key=lambda span: span.start)
    return OtherSpeakers(channel, True, tuple(overlaps), tuple(_others_only(everyone_else, turns)))


def _others_only(spans: Sequence[Segment], turns: Sequence[Segment]) -> list[Segment]:
    """The times in and just around the others' `spans` that are not in or just around the speaker's `turns`."""

    def widened(some: Sequence[Segment]) -> list[Segment]:
        return merge_spans([Segment(span.start - _LABEL_MARGIN, span.end + _LABEL_MARGIN) for span in some])

    edges = [-float("inf"), *_edges(widened(turns)), float("inf")]
    silent = [Segment(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return list(intersect_spans(widened(spans), silent))


def without_crosstalk(signal: Signal, spans: Sequence[Segment]) -> Signal:
    """The signal with faint noise, at the level of its own background, in place of what it has in `spans`."""
    samples = signal.samples.copy()
    size = round(_STEP * SAMPLE_RATE)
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
