"""Melodies of straight standard movements in any order that the levels allow, as in stimuli and careful reading."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from praat_prosody.arrays import FloatArray, smooth
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.units import Syllable

from .melodies import FINAL_RISES, Melody, Style

RISES = {"a": 0.18, "b": 0.38, "c": 0.17, "d": 0.27}
FALLS = {"1": 0.28, "2": 0.18, "4": 0.18, "3": 0.18, "5": 0.18}


def standard_style(random: np.random.Generator) -> Style:
    return replace(
        Style.draw(random),
        looseness=0.0,
        accent_share=random.uniform(0.15, 0.6),  # of all syllables
        pointed_share=0.0,
        timing_scatter=random.uniform(0.004, 0.028),
        size_scatter=random.uniform(0.04, 0.22),
        declination=-random.uniform(0, 2.5),
        wander=0.4 * random.random() ** 3,
        smoothing_frames=int(random.choice([1, 1, 3, 5, 7])),
    )


class StandardMelody(Melody):
    def compose(self, span: Segment, syllables: Sequence[Syllable], *, runs_on: bool) -> None:
        random, last = self.random, syllables[-1]
        vowels = np.array([max(s.vowel_end - s.vowel_onset, 0.02) for s in syllables])
        weights = (vowels / np.median(vowels)) ** random.uniform(0, 1.5)
        weights *= np.where([bool(s.stressed) for s in syllables], random.uniform(1, 8), 1)
        for syllable, chance in zip(syllables, self.style.accent_share * weights / weights.mean(), strict=True):
            if random.random() < min(chance, 0.9):
                self._add_whole(self._pick(RISES if self.is_low else FALLS), syllable, span)
        if random.random() < (0.4 if self.is_low else 0.08):
            self._add_whole(self._pick(FINAL_RISES), last, span)
        if runs_on and not self.is_low:
            self._add("5", last, Segment(span.start, span.end + 0.25), duration=random.uniform(0.1, 0.2))

    def _add_whole(self, label: str, syllable: Syllable, room: Segment) -> None:
        """Add the movement unless it would start well inside the one before it."""
        standard, random = self.inventory.get(label), self.random
        assert standard is not None
        if self.moves and standard.onset_in(syllable) < self.moves[-1][0].end - 0.015:
            return
        free_duration = {"3": random.uniform(0.2, 0.7), "5": random.uniform(0.1, 0.4)}.get(label)
        size = standard.size * self.style.scale * float(np.exp(random.normal(0, self.style.size_scatter)))
        # A fall has its standard size, or goes back to the low line.
        self._add(
            label, syllable, room, duration=free_duration, size=size if size > 0 or random.random() < 0.6 else None
        )

    def semitones(self, times: FloatArray, start_level: float) -> FloatArray:
        contour = np.full(len(times), start_level)
        for move, size in self.moves:
            contour += size * np.clip((times - move.start) / (move.end - move.start), 0, 1)
        wander = smooth(self.random.normal(0, 4.3, len(times) + 60), 27)[30:-30] * self.style.wander
        elapsed = times - times[0]
        drift = self.style.declination * (elapsed - elapsed[-1] / 2) / max(elapsed[-1] / 4, 1)
        return smooth(contour, self.style.smoothing_frames) + wander + drift
