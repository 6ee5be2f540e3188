"""Syllables with their vowel onsets and ends of voicing: from a syllable tier, a phone tier or the signal."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..annotations.labels import find_vowels, stress_of
from ..arrays import BoolArray, FloatArray, Seconds, smooth
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .units import Syllable, frame_span

# A sonority peak is a nucleus if it stands this far above the dips on both sides and is no quieter than this.
# Set by counting against the phone tiers of festvox-ru.
DIP_DB = 2.0
QUIETEST_NUCLEUS_DB = -28.0


@dataclass(frozen=True)
class Sonority:
    """Smoothed energy in the vowel band, in dB, and the voicing of each frame."""

    times: FloatArray
    level: FloatArray
    voiced: BoolArray

    @classmethod
    def measure(cls, times: FloatArray, bands: FloatArray, voiced: BoolArray) -> "Sonority":
        """From the levels of the three `energy.BANDS_HZ`, as (frames, 3). Unvoiced frames count 6 dB less."""
        return cls(times, smooth(bands[:, 1] - 6.0 * ~voiced, 5), voiced)

    def syllable(self, span: Segment, vowel: Segment | None = None) -> Syllable:
        """The syllable that fills `span`; with no `vowel` given, the vowel is the top of the sonority peak."""
        frames = frame_span(self.times, span.start, span.end)
        times, level = self.times[frames], self.level[frames]
        if vowel is None:
            rise_db = np.ptp(level[: np.argmax(level) + 1])
            top = np.flatnonzero(level >= level.max() - np.clip(rise_db / 2, 1.5, 6.0))
            vowel = Segment(*np.clip(times[top[[0, -1]]] + [-0.005, 0.005], span.start, span.end).tolist())
        voice = times[self.voiced[frames]]
        voicing_end = min(float(voice[-1]) + FRAME_STEP / 2, span.end) if len(voice) else vowel.end
        stressed = stress_of(span.label) or stress_of(vowel.label)
        return Syllable(span.start, span.end, vowel.start, vowel.end, max(voicing_end, vowel.start), stressed)


def syllables_from_signal(sonority: Sonority, spans: Sequence[Segment], *, at_least_one: bool) -> list[Syllable]:
    """Cut each word or stretch of speech at the dips between its sonority peaks.

    A span without a peak is one syllable if `at_least_one`, and else none.
    """
    syllables = []
    for span in spans:
        frames = frame_span(sonority.times, span.start, span.end)
        level, voiced = sonority.level[frames], sonority.voiced[frames]
        peaks = [p for p in _peaks(level) if level[p] > QUIETEST_NUCLEUS_DB and voiced[max(p - 1, 0) : p + 2].any()]
        if peaks or at_least_one:
            dips = [float(sonority.times[frames.start + a + np.argmin(level[a:b])]) for a, b in pairwise(peaks)]
            syllables += [sonority.syllable(Segment(a, b)) for a, b in pairwise([span.start, *dips, span.end])]
    return syllables


def _peaks(level: FloatArray) -> list[int]:
    """Maxima that rise `DIP_DB` above the dip before them and fall as far after them."""
    values = level.tolist()
    peaks = []
    extreme, rising = 0, False  # the highest frame so far while the level rises, the lowest while it falls
    for i, value in enumerate(values):
        if (value > values[extreme]) == rising:
            extreme = i
        elif abs(value - values[extreme]) >= DIP_DB:
            if rising:
                peaks.append(extreme)
            extreme, rising = i, not rising
    return [*peaks, extreme] if rising and extreme < len(values) - 2 else peaks


def vowels_of(phones: Sequence[Segment]) -> list[Segment]:
    """The phones that are syllable nuclei."""
    return [phone for phone, vowel in zip(phones, find_vowels([p.label for p in phones]), strict=True) if vowel]


def syllables_from_tier(sonority: Sonority, spans: Sequence[Segment], vowels: Sequence[Segment]) -> list[Syllable]:
    """The user's syllables; the vowel is the first labelled one inside each, if any."""
    middles = [(vowel.start + vowel.end) / 2 for vowel in vowels]
    syllables = []
    for span in spans:
        inside = _vowels_in(vowels, middles, span)
        syllables.append(sonority.syllable(span, inside[0] if inside else None))
    return syllables


def syllables_from_phones(
    sonority: Sonority, spans: Sequence[Segment], phones: Sequence[Segment], vowels: Sequence[Segment]
) -> list[Syllable]:
    """One syllable per vowel in each word or stretch of speech. The last consonant before a vowel is its onset."""
    middles = [(vowel.start + vowel.end) / 2 for vowel in vowels]
    starts = [phone.start for phone in phones]
    syllables = []
    for span in spans:
        nuclei = _vowels_in(vowels, middles, span)
        if not nuclei:
            continue
        cuts: list[Seconds] = []
        for nucleus, following in pairwise(nuclei):
            phone_before = max(bisect_left(starts, following.start) - 1, 0)
            cuts.append(max(starts[phone_before], nucleus.end))
        edges = pairwise([span.start, *cuts, span.end])
        syllables += [sonority.syllable(Segment(a, b), vowel) for (a, b), vowel in zip(edges, nuclei, strict=True)]
    return syllables


def _vowels_in(vowels: Sequence[Segment], middles: Sequence[Seconds], span: Segment) -> list[Segment]:
    """The vowels whose `middles` lie in `span`, cut off at its edges."""
    chosen = vowels[bisect_left(middles, span.start) : bisect_left(middles, span.end)]
    return [Segment(max(v.start, span.start), min(v.end, span.end), v.label) for v in chosen]
