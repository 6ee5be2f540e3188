"""Dialogues with a microphone per speaker: who is on which channel, and what a channel picks up of the others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import BoolArray, FloatArray, Seconds, runs, smooth
from .audio import Audio, block_powers
from .signal import SAMPLE_RATE, Signal
from .tiers import Segment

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
