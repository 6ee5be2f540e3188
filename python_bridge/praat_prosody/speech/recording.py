"""A recording with its TextGrid and its measured speech: what every analysis is given."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ..arrays import Seconds
from ..formats.source import Source
from ..formats.tier_finder import Annotation
from ..formats.tiers import Mark, Segment, Tier
from .options import RecordingOptions
from .units import Speech

# An aligner may put the last mark this far beyond the sound.
OVERSHOOT = 0.05
Value = TypeVar("Value")


@dataclass(frozen=True)
class Recording:
    """A recording ready for the analyses. `sound` is its extent in time, and `span` the part to analyse."""

    source: Source
    name: str
    options: RecordingOptions
    sound: Segment
    span: Segment
    annotation: Annotation
    speech: Speech
    notices: tuple[str, ...]
    _measured: dict[Callable[[Speech], Any], Any] = field(default_factory=dict, repr=False)

    def once(self, measure: Callable[[Speech], Value]) -> Value:
        """`measure(speech)`, worked out only for the first analysis that asks."""
        if measure not in self._measured:
            self._measured[measure] = measure(self.speech)
        return self._measured[measure]

    def kept_tier(self, name: str, *, is_interval: bool) -> Tier | None:
        """The user's latest result tier of this name, if earlier results are to be kept."""
        if self.options.existing_tiers != "keep":
            return None
        return self.annotation.grid.latest(name, is_interval=is_interval)

    def in_span(self, tier: Tier) -> Tier:
        return marks_within(tier, self.span)

    def covers(self, time: Seconds) -> bool:
        """A label at the very start of a time range belongs to what came before it."""
        start, end = self.options.start_time, self.options.end_time
        return (start is None or start <= self.annotation.grid.start or time > start) and (end is None or time <= end)


def marks_within(tier: Tier, span: Segment) -> Tier:
    """The marks whose middle lies in `span`, or beyond it by no more than an aligner's overshoot."""

    def inside(mark: Mark) -> bool:
        return span.start - OVERSHOOT <= (mark.start + mark.end) / 2 <= span.end + OVERSHOOT

    return replace(tier, marks=tuple(filter(inside, tier.marks)))
