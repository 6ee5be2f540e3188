"""A recording with its TextGrid and its measured speech: what every analysis is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..annotations.speakers import VoiceIdentity
from ..annotations.tier_finder import Annotation
from ..arrays import Seconds
from ..formats.source import Source
from ..formats.tiers import Mark, Segment, Tier, TimeRange
from .options import RecordingOptions
from .pauses import within
from .units import Speech
from .voice_activity import VoiceActivity

# An aligner may put the last mark this far beyond the sound.
OVERSHOOT = 0.05
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """Which part of a recording is measured, whose voice, and how. The same selection gives the same measurements."""

    scope: TimeRange  # what was asked for
    measured_span: Segment  # what is measured: the scope with its context on either side
    voice: VoiceIdentity
    settings: Mapping[str, Any]  # the options that were set, among those that decide the measurements
    has_other_speakers: bool = False  # the tiers name other speakers too
    overlaps: tuple[Segment, ...] = ()  # where another speaks at the same time, labelled with their name
    others_only: tuple[Segment, ...] = ()  # where only others speak

    def is_others_only(self, time: Seconds) -> bool:
        """Whether only other speakers speak at this time."""
        return bool(within(self.others_only, Segment(time, time)))


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """One voice in a recording, ready for the analyses.

    `sound` is its extent in time, and `span` the part to label. `speech` also covers the context around `span`.
    """

    source: Source
    name: str
    options: RecordingOptions
    sound: Segment
    span: Segment
    selection: Selection
    annotation: Annotation
    speech: Speech
    notices: tuple[str, ...]
    activity: VoiceActivity | None = None  # of the speech's signal, if it may be measured again in `repeats`

    def once(self, measure: Callable[[Speech], Value]) -> Value:
        """`measure(speech)`, worked out only for the first analysis that asks."""
        return self.speech.once(measure)

    def forget_measurements(self) -> None:
        """Free what `once` has worked out. It is worked out again if it is asked for."""
        self.speech.measured.clear()

    @property
    def whole(self) -> Segment:
        """The time domain of the TextGrid."""
        return Segment(self.annotation.grid.start, self.annotation.grid.end)

    @property
    def selected(self) -> Speech:
        """The speech with only the frames of `span`, and only the findings about its condition there."""
        if self.selection.scope.is_whole:
            return self.speech
        parts = self.speech.parts
        if self.span not in parts:
            parts[self.span] = _speech_within(self.speech, self.span)
        return parts[self.span]

    def marks_of_voice(self, tier: Tier) -> Tier:
        """The tier with only the marks that lie in the measured part, and not where only other speakers speak."""
        marks = marks_within(tier, self.selection.measured_span).marks
        return replace(tier, marks=tuple(m for m in marks if not self.selection.is_others_only((m.start + m.end) / 2)))

    def has_measured(self, time: Seconds) -> bool:
        """Whether a time lies in the measured part, and not where only other speakers speak.

        Where that part reaches an edge of the recording, all times beyond that edge count too.
        """
        measured = self.selection.measured_span
        is_after_start = time >= measured.start or measured.start <= max(self.sound.start, self.whole.start)
        is_before_end = time <= measured.end or measured.end >= self.sound.end
        return is_after_start and is_before_end and not self.selection.is_others_only(time)


def _speech_within(speech: Speech, span: Segment) -> Speech:
    """`speech` with its frames, its condition and its mismatches with the tiers cut down to `span`."""
    frames = speech.frames(span.start, span.end)
    condition = speech.condition
    values = {name: getattr(speech, name) for name in speech.__dataclass_fields__}
    arrays = {name: value[frames] for name, value in values.items() if isinstance(value, np.ndarray)}
    stretches = [
        replace(stretch, span=part) for stretch in condition.stretches for part in within([stretch.span], span)
    ]
    condition = replace(
        condition,
        stretches=tuple(stretches),
        whispered=tuple(within(condition.whispered, span)),
        masked=tuple(within(condition.masked, span)),
    )
    match = replace(
        speech.tier_match,
        silent_labels=tuple(run for run in speech.tier_match.silent_labels if within(run, span)),
        unlabelled=tuple(within(speech.tier_match.unlabelled, span)),
    )
    return replace(speech, condition=condition, tier_match=match, **arrays)  # type: ignore[arg-type]


def marks_within(tier: Tier, span: Segment) -> Tier:
    """The marks whose middle lies in `span`, or beyond it by no more than an aligner's overshoot."""

    def inside(mark: Mark) -> bool:
        return span.start - OVERSHOOT <= (mark.start + mark.end) / 2 <= span.end + OVERSHOOT

    return replace(tier, marks=tuple(filter(inside, tier.marks)))
