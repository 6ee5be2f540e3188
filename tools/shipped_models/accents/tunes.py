"""Random tunes of pitch accents and edge tones, as targets with straight lines between them.

The shapes are those that descriptions of English, Dutch and German share. Heights are shares of the speaker's range.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from praat_prosody.analyses.prominence.accent_network import ENDINGS, SHAPES
from praat_prosody.arrays import FloatArray, Seconds
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.units import Syllable

# How often each of the `SHAPES` is chosen, from a low pitch and from a high one. Each speaker departs from this.
FROM_LOW = np.array([0.50, 0.03, 0.24, 0.12, 0.05, 0.06])
FROM_HIGH = np.array([0.29, 0.35, 0.23, 0.06, 0.05, 0.02])
# And each of the `ENDINGS`, by the shape of the phrase's last accent.
AFTER_SHAPE = {
    "peak": (0.68, 0.08, 0.24),
    "early-fall": (0.84, 0.03, 0.13),
    "plateau": (0.0, 0.5, 0.5),
    "rise": (0.0, 0.4, 0.6),
    "dip": (0.12, 0.08, 0.8),
    "late-peak": (0.5, 0.05, 0.45),
}
_HIGH_FROM = 0.5


class Accent(NamedTuple):
    """An accented syllable, and which of the `SHAPES` it has."""

    syllable: Syllable
    shape: str


@dataclass(frozen=True)
class TuneStyle:
    """What stays the same through one utterance."""

    range: float  # semitones from the low line to a full peak
    looseness: float  # 0 for an acted example, 1 for conversation
    peak_delay: Seconds
    downstep_share: float
    favour: FloatArray  # how much more often than others this speaker uses each shape

    @classmethod
    def draw(cls, random: np.random.Generator) -> "TuneStyle":
        """A random style, from an acted example to conversation."""
        looseness = random.random()
        return cls(
            range=float(np.exp(random.uniform(np.log(4.5 - 2.8 * looseness), np.log(19 - 9 * looseness)))),
            looseness=looseness,
            peak_delay=random.normal(0, 0.025),
            downstep_share=random.uniform(0.1, 0.7),
            favour=random.gamma(3, size=len(SHAPES)),
        )


@dataclass
class Tune:
    """The targets of one phrase, which is composed from left to right."""

    style: TuneStyle
    random: np.random.Generator
    span: Segment
    targets: list[tuple[Seconds, float]] = field(default_factory=list)
    accents: list[Accent] = field(default_factory=list)
    ending: str = "level"
    top: float = 0.0  # of the last accent

    def compose(self, accented: Sequence[Syllable]) -> None:
        """Give each of the `accented` syllables a random shape, and the phrase an ending."""
        draw = self.random.uniform
        has_room = accented[0].vowel_onset - self.span.start > 0.15
        starts_high = has_room and self.random.random() < 0.1
        self._aim(self.span.start, draw(0.7, 1.1) if starts_high else draw(0.05, 0.48))
        if starts_high and self.random.random() < 0.6:
            self._aim(accented[0].start - 0.03, draw(0.1, 0.45))
        for syllable, following in zip(accented, [*accented[1:], None], strict=True):
            odds = (FROM_HIGH if self.is_high else FROM_LOW) * self.style.favour
            shape = SHAPES[self.random.choice(len(SHAPES), p=odds / odds.sum())]
            if following is None:
                self.ending = ENDINGS[self.random.choice(len(ENDINGS), p=AFTER_SHAPE[shape])]
            limit = following.vowel_onset - 0.09 if following else self._end_of_last_accent(syllable)
            if shape in ("late-peak", "rise") and following and limit - syllable.vowel_onset < 0.22:
                shape = "plateau"
            # Each shape has a method of its name, which adds its targets up to the time `limit`.
            getattr(self, "_" + shape.replace("-", "_"))(syllable, limit, is_last=following is None)
            self.accents.append(Accent(syllable, shape))
        self._end()

    @property
    def level(self) -> float:
        """The height of the last target so far."""
        return self.targets[-1][1]

    @property
    def is_high(self) -> bool:
        """After a plateau the voice counts as high, however far it has sagged."""
        return self.level > _HIGH_FROM or (bool(self.accents) and self.accents[-1].shape == "plateau")

    def heights(self, times: FloatArray) -> FloatArray:
        """The tune at `times`, in shares of the speaker's range."""
        target_times, heights = np.array(self.targets).T
        return np.interp(times, target_times, heights)

    def _aim(self, time: Seconds, height: float) -> None:
        """Add a target, at least 20 ms after the last."""
        self.targets.append((max(time, self.targets[-1][0] + 0.02) if self.targets else time, height))

    def _end_of_last_accent(self, syllable: Syllable) -> Seconds:
        """The time by which the last accent must be over. A final rise needs a share of what is left."""
        left = self.span.end - syllable.vowel_onset
        return self.span.end - (min(self.random.uniform(0.1, 0.25), 0.4 * left) if self.ending == "high" else 0.0)

    def _next_top(self) -> float:
        """A full peak, or one that is stepped down from the last."""
        draw, scatter = self.random.uniform, 0.1 + 0.2 * self.style.looseness
        if self.top and self.random.random() < self.style.downstep_share:
            self.top = max(self.top * draw(0.5, 0.8), 0.28)
        else:
            self.top = (0.92 if self.accents else 1.0) * float(np.exp(self.random.normal(0, scatter)))
        return self.top

    def _climb(self, syllable: Syllable, peak: Seconds, top: float) -> None:
        """Up to the peak from the start of the syllable, or now and then all the way from the last target."""
        draw = self.random.uniform
        start = max(syllable.start, syllable.vowel_onset - 0.13) + self.random.normal(-0.015, 0.03)
        if start > self.targets[-1][0] and self.random.random() < 0.88:
            self._aim(min(start, peak - 0.07), self.level * draw(0.88 if self.is_high else 0.75, 1.0))
        elif not self.accents and start < self.span.start + 0.05:
            self.targets[-1] = (self.span.start, top * draw(0.3, 1.0))
        self._aim(peak, top)

    def _peak_time(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> Seconds:
        vowel = min(syllable.vowel_end - syllable.vowel_onset, 0.16)
        delay = vowel * self.random.uniform(0.2, 1.0 if is_last else 1.4) + self.style.peak_delay
        return syllable.vowel_onset + min(delay, 0.45 * (limit - syllable.vowel_onset))

    def _come_down(self, limit: Seconds, *, is_last: bool) -> None:
        """At once after the last accent. Before another, also slowly and only a part of the way."""
        draw = self.random.uniform
        time, top = self.targets[-1]
        self._aim(time + min(draw(0.0, 0.07), 0.2 * (limit - time)), top * draw(0.92, 1.0))
        if is_last:
            low = top * draw(0.4, 0.6) if self.ending == "level" else draw(-0.15, 0.25) * min(top, 1.0)
            if self.ending == "high" and self.random.random() < 0.6:
                # Before a rise there is little time, and the fall does not get far.
                low += (top - low) * float(np.clip(1 - (limit - time) / draw(0.15, 0.4), 0, 0.85))
            self._aim(min(time + draw(0.12, 0.36), limit), low)
        else:
            is_slow = self.random.random() < 0.5
            self._aim(limit if is_slow else min(time + draw(0.12, 0.3), limit), top * draw(0.0, 0.55))

    def _peak(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> None:
        """Up to a peak in or near the vowel, and down again."""
        least_rise = self.random.uniform(0.0, 0.2) if self.is_high else self.random.uniform(0.12, 0.3)
        top = self.top = max(self._next_top(), self.level + least_rise)
        self._climb(syllable, self._peak_time(syllable, limit, is_last=is_last), top)
        self._come_down(limit, is_last=is_last)

    def _early_fall(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> None:
        """The pitch is high before the syllable, and falls into it or through it."""
        draw = self.random.uniform
        start = syllable.vowel_onset + draw(-0.14, 0.05)
        if self.is_high:
            self._aim(start, max(self.level * draw(0.8, 1.0), 0.3))
        else:
            self._aim(start - draw(0.15, 0.3), self.level)
            self._aim(start, draw(0.5, 0.7))
        self._aim(min(start + draw(0.12, 0.28), limit), min(draw(-0.15, 0.2), self.level - 0.3))
        self.top = 0.4

    def _plateau(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> None:
        """High, and staying so. From a high pitch it is a step down, or a small push."""
        draw, top = self.random.uniform, self._next_top()
        if top < self.level - 0.15:
            self._aim(syllable.vowel_onset - draw(0.08, 0.18), self.level * draw(0.9, 1.0))
            self._aim(syllable.vowel_onset + draw(-0.02, 0.06), top)
        else:
            top = self.top = max(top, self.level + draw(0.1, 0.3))
            self._climb(syllable, self._peak_time(syllable, limit, is_last=False) + draw(0, 0.05), top)
        sag = 0.08 if is_last else min(0.15 + 0.45 * (limit - syllable.vowel_onset), 0.5)
        self._aim(limit, top * draw(1 - sag, 1.03))

    def _low_target(self, syllable: Syllable, limit: Seconds) -> None:
        """Low at the vowel's onset and through a part of the vowel."""
        draw = self.random.uniform
        if self.random.random() < 0.6:
            self._aim(syllable.vowel_onset - draw(0.1, 0.22), self.level)
        self._aim(syllable.vowel_onset + draw(-0.02, 0.05), min(self.level, 0.2) - draw(0.0, 0.28))
        vowel = syllable.vowel_end - syllable.vowel_onset
        self._aim(syllable.vowel_onset + min(vowel * draw(0.3, 0.9), 0.4 * (limit - syllable.vowel_onset)), self.level)

    def _rise(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> None:
        """Low on the syllable, then up, and staying high."""
        self._low_target(syllable, limit)
        is_slow = not is_last and self.random.random() < 0.35
        top = max(self._next_top(), 0.5)
        self._aim(limit if is_slow else min(self.targets[-1][0] + self.random.uniform(0.12, 0.3), limit), top)
        self._aim(limit, top * self.random.uniform(0.88 if is_last else 0.6, 1.05))

    def _dip(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> None:
        """Low on the syllable, and staying low."""
        self._low_target(syllable, limit)
        self._aim(limit, self.level + self.random.uniform(-0.03, 0.12))

    def _late_peak(self, syllable: Syllable, limit: Seconds, *, is_last: bool) -> None:
        """Low on the syllable, then up to a peak, and down again."""
        self._low_target(syllable, limit)
        time = self.targets[-1][0]
        self._aim(time + min(self.random.uniform(0.14, 0.28), 0.55 * (limit - time)), max(self._next_top(), 0.7))
        self._come_down(limit, is_last=is_last)

    def _end(self) -> None:
        """Add the targets of the phrase's `ending`."""
        draw, end = self.random.uniform, self.span.end
        if self.ending == "high":
            is_slow = self.level < _HIGH_FROM and self.random.random() < 0.25
            if not is_slow and end - 0.3 > self.targets[-1][0]:
                self._aim(end - draw(0.1, 0.3), self.level - draw(-0.03, 0.1))
            self._aim(end, self.level + self._final_rise())
        else:
            self._aim(end, self.level - (draw(0.0, 0.3) if self.ending == "low" else draw(-0.03, 0.06)))

    def _final_rise(self) -> float:
        """Its size: a full rise, a small one after a fall that stayed high, or a low rise."""
        draw, semitone = self.random.uniform, 1 / self.style.range
        has_fallen = self.accents[-1].shape in ("peak", "late-peak")
        if has_fallen and self.level > 0.35 and self.random.random() < 0.6:
            return max(draw(0.1, 0.5), semitone)
        if self.level < 0.35 and self.random.random() < 0.3:
            return max(draw(0.35, 0.6), 5 * semitone)
        return max(draw(0.35, 1.5), 2.5 * semitone, draw(0.55, 0.8) - self.level)
