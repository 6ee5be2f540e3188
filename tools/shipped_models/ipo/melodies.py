"""Random melodies of German IPO movements over a real utterance's syllables.

A `Melody` has the variation of natural speech, and a `StandardMelody` that of stimuli and careful reading. `composed`
makes a whole recording's melody of either kind, phrase by phrase, with the ways in which natural phrases trail off.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from praat_prosody.analyses.ipo.inventory import Inventory, Movement, covering
from praat_prosody.analyses.ipo.matching import last_voice
from praat_prosody.arrays import FloatArray, Seconds, smooth
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import Speech, Syllable

# How often each movement is chosen, by its label.
RISES = {"a": 0.1, "b": 0.52, "c": 0.11, "d": 0.27}
FALLS = {"1": 0.52, "2": 0.22, "4": 0.26}
FINAL_RISES = {"e": 0.5, "f": 0.22, "g": 0.28}
# The share of the last accent rises after which the phrase ends in a fall-rise, if there is time for one.
FALL_RISE_SHARE = 0.15
# Below this share of a full excursion the pitch counts as low.
_LOW = 0.45


@dataclass(frozen=True)
class Style:
    """What stays the same through one utterance."""

    looseness: float  # 0 for the standard contours, 1 for conversation
    scale: float  # of the inventory's sizes
    accent_share: float  # of the stressed syllables
    pointed_share: float  # of the rises that fall again at once
    timing_scatter: Seconds
    size_scatter: float
    declination: float  # semitones per second
    wander: float  # semitones
    smoothing_frames: int
    favour: Mapping[str, float]  # how much more often than others this speaker uses each movement

    @classmethod
    def draw(cls, random: np.random.Generator) -> "Style":
        """From close to the standard contours to as loose as conversation."""
        looseness = random.random() ** 0.7
        return cls(
            looseness=looseness,
            scale=float(np.exp(random.uniform(np.log(0.45), np.log(1.9)))),
            accent_share=random.uniform(0.3, 0.9),
            pointed_share=looseness * random.uniform(0.3, 1.0),
            timing_scatter=0.008 + 0.022 * looseness,
            size_scatter=0.08 + 0.22 * looseness,
            declination=-random.uniform(0.2, 1.5 + 2.5 * looseness),
            wander=0.9 * looseness * random.random(),
            smoothing_frames=1 + 2 * round(6 * looseness),
            favour={label: random.gamma(3) for label in "abcdefg12345"},
        )


@dataclass
class Melody:
    """Movements with their sizes in semitones, composed phrase by phrase. `level` is the height so far."""

    inventory: Inventory
    style: Style
    random: np.random.Generator
    moves: list[tuple[Movement, float]] = field(default_factory=list)
    level: float = 0.0

    @property
    def full(self) -> float:
        """The size of a full rise or fall, in semitones."""
        return 7.5 * self.style.scale

    @property
    def is_low(self) -> bool:
        return self.level < _LOW * self.full

    def compose(self, span: Segment, syllables: Sequence[Syllable], *, runs_on: bool) -> None:
        """Add the movements of one phrase. With `runs_on` no pause follows, so a high end has to fall into the next."""
        random, last = self.random, syllables[-1]
        stressed = [syllable for syllable in syllables if syllable.stressed] or [last]
        # In free speech, short syllables are rarely accented, even where the lexicon stresses them.
        lengths = np.array([syllable.duration for syllable in stressed]) / np.median([s.duration for s in syllables])
        chances = self.style.accent_share * np.clip(lengths, 0.3, 1.25) ** (2.5 * self.style.looseness)
        accents = [s for s, chance in zip(stressed, chances, strict=True) if random.random() < chance]
        accents = accents or [stressed[np.argmax(chances * random.uniform(0.5, 1, len(chances)))]]
        if not self.is_low and not self.moves and accents[0] is not syllables[0] and random.random() < 0.7:
            # A high start sinks to the low line before the first accent.
            room = Segment(span.start, accents[0].vowel_onset - 0.05)
            self._add("5", replace(syllables[0], voicing_end=span.start + random.uniform(0.04, 0.2)), room)
        for accent, following in zip(accents, [*accents[1:], None], strict=True):
            limit = following.vowel_onset - 0.07 if following else last.voicing_end
            if self.is_low:
                label = self._pick(RISES)
                label = "b" if label == "a" and random.random() < self.style.looseness else label
                if self._add(label, accent, span) and (label != "c" or random.random() < self.style.pointed_share):
                    self._after_rise(accent, syllables, Segment(span.start, limit), is_last=following is None)
            elif following is not None and random.random() < self.style.pointed_share * 0.6:
                self._add("1", accent, span, size=-max(0.45 * self.level, 2.5))  # a downstep
            elif random.random() < 0.08:
                self._add("c", accent, span)
            else:
                self._add(self._pick(FALLS), accent, span)
        self._end(span, last)
        if runs_on and not self.is_low:
            self._add("5", last, Segment(span.start, span.end + 0.25), duration=random.uniform(0.1, 0.2))

    def _end(self, span: Segment, last: Syllable) -> None:
        """Rise, at once or over several syllables; or come down in what time is left; or stay."""
        random = self.random
        free = self.moves[-1][0].end if self.moves else span.start
        if random.random() < (0.3 if self.is_low else 0.18):
            if span.end - free > 0.35 and random.random() < 0.4 * self.style.looseness:
                duration = random.uniform(0.3, min(span.end - free, 0.8))
                self._glide("f", span.end - duration, span.end, max(self.full * random.uniform(0.8, 1.7), 5))
            else:
                self._add(self._pick(FINAL_RISES), last, span)
        elif not self.is_low and span.end - free > 0.07 and random.random() < 0.65:
            start = max(free, min(last.vowel_onset + random.uniform(-0.1, 0.15), span.end - 0.09))
            size = -max(self.level * random.uniform(0.7, 1.5), 3.5)
            self._glide("3" if start > last.vowel_onset else "5", start, min(start + 0.3, span.end), size)

    def _glide(self, label: str, start: Seconds, end: Seconds, size: float) -> None:
        self.moves.append((Movement(start, end, label), size))
        self.level += size

    def _after_rise(self, accent: Syllable, syllables: Sequence[Syllable], room: Segment, *, is_last: bool) -> None:
        """Fall at once (a pointed hat), fall later between the accents, or stay high (a flat hat)."""
        random = self.random
        later = [s for s in syllables if s.start >= accent.start and s.voicing_end < room.end - 0.1]
        peak = self.moves[-1][0].end
        if is_last and 0.16 < room.end - peak < 0.7 and random.random() < FALL_RISE_SHARE:
            self._fall_and_rise(peak, room.end)
        elif random.random() < self.style.pointed_share * (1.4 if is_last else 1.0) or self.is_low:
            left = room.end - accent.vowel_onset - 0.12
            self._add("3", accent, room, duration=max(min(random.uniform(0.14, 0.45), left), 0.1))
        elif random.random() < (0.4 if is_last else 0.3) and later:
            label = "5" if random.random() < 0.6 else "3"
            duration = random.uniform(0.14, 0.34) if label == "5" else random.uniform(0.35, 0.6)
            self._add(label, later[random.integers(min(len(later), 3))], room, duration=duration)

    def _fall_and_rise(self, peak: Seconds, end: Seconds) -> None:
        """End the phrase with a fall and a rise. Where there is little time, both are cut short."""
        random = self.random
        share = min((end - peak) / 0.45, 1.0) * random.uniform(0.4, 1.1)
        turn = peak + (end - peak) * random.uniform(0.4, 0.6)
        self._glide("3", peak, turn, -max(share * self.level, 1.8))
        size = max(share * self.full * random.uniform(0.5, 1.4), 1.8)
        self._glide("e" if size > 6.5 else "g", max(turn, end - 0.18), end, size)

    def _pick(self, shares: Mapping[str, float]) -> str:
        """A random label, by its share and by how much this speaker favours it."""
        odds = np.cumsum([share * self.style.favour[label] for label, share in shares.items()])
        return list(shares)[np.searchsorted(odds, self.random.random() * odds[-1])]

    def _add(
        self, label: str, syllable: Syllable, room: Segment, *, duration: float | None = None, size: float | None = None
    ) -> bool:
        """Add a movement near its standard place, if most of it fits between the last one and the end of `room`."""
        standard, random, style = self.inventory.get(label), self.random, self.style
        assert standard is not None
        usual = duration or standard.duration or 0.2
        duration = usual * float(np.exp(random.normal(0, style.size_scatter * 0.8)))
        start = standard.onset_in(syllable) + random.normal(0, style.timing_scatter) + (usual - duration) / 2
        # Natural rises start with the syllable's consonant, earlier than the standard one.
        start -= (label == "b") * style.looseness * random.uniform(0, 0.07)
        earliest = max(room.start, self.moves[-1][0].end if self.moves else room.start)
        start, end = max(start, earliest), min(start + duration, room.end)
        if end - start < max((0.3 if not self.moves and label == "b" else 0.6) * duration, 0.04):
            return False
        scatter = float(np.exp(random.normal(0, style.size_scatter)))
        if size is None and standard.size > 0:
            # Natural accents often shrink through the phrase.
            scatter *= 1 - 0.3 * style.pointed_share * min(len(self.moves) / 2, 1.5) * (label in RISES)
            smallest = 1.6 if label == "c" else 4.2 if label in FINAL_RISES else 2.8
            size = max(standard.size * style.scale * scatter, smallest)
        elif size is None:
            size = -max((self.level + (abs(standard.size) - 7.5) * style.scale) * scatter**0.5, 2.8)
        self._glide(label, start, end, size)
        return True

    def semitones(self, times: FloatArray, start_level: float) -> FloatArray:
        """The contour of the movements so far over one stretch's `times`, with declination and slow wandering."""
        contour = self._straight_lines(times, start_level)
        elapsed, style = times - times[0], self.style
        wander = smooth(self.random.normal(0, 4.3, len(times) + 60), 27)[30:-30] * style.wander
        # Natural phrases often glide up from their first voice, which is no accent.
        start_up = -self.random.uniform(0, 4) * style.wander * np.exp(-elapsed / 0.15)
        drift = style.declination * 2.0 * (np.log1p(elapsed / 2.0) - 0.4)
        return smooth(contour, style.smoothing_frames) + wander + start_up + drift

    def _straight_lines(self, times: FloatArray, start_level: float) -> FloatArray:
        """The movements alone, in semitones: each a straight line, and level between them."""
        contour = np.full(len(times), start_level)
        for move, size in self.moves:
            contour += size * np.clip((times - move.start) / (move.end - move.start), 0, 1)
        return contour


STANDARD_RISES = {"a": 0.18, "b": 0.38, "c": 0.17, "d": 0.27}
STANDARD_FALLS = {"1": 0.28, "2": 0.18, "4": 0.18, "3": 0.18, "5": 0.18}


def standard_style(random: np.random.Generator) -> Style:
    """A random style for a `StandardMelody`: no looseness, and no pointed hats."""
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
    """Straight standard movements, in any order that the levels allow."""

    def compose(self, span: Segment, syllables: Sequence[Syllable], *, runs_on: bool) -> None:
        random, last = self.random, syllables[-1]
        vowels = np.array([max(s.vowel_end - s.vowel_onset, 0.02) for s in syllables])
        weights = (vowels / np.median(vowels)) ** random.uniform(0, 1.5)
        weights *= np.where([bool(s.stressed) for s in syllables], random.uniform(1, 8), 1)
        for syllable, chance in zip(syllables, self.style.accent_share * weights / weights.mean(), strict=True):
            if random.random() < min(chance, 0.9):
                self._add_whole(self._pick(STANDARD_RISES if self.is_low else STANDARD_FALLS), syllable, span)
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
        has_standard_size = size > 0 or random.random() < 0.6
        self._add(label, syllable, room, duration=free_duration, size=size if has_standard_size else None)

    def semitones(self, times: FloatArray, start_level: float) -> FloatArray:
        contour = self._straight_lines(times, start_level)
        wander = smooth(self.random.normal(0, 4.3, len(times) + 60), 27)[30:-30] * self.style.wander
        elapsed = times - times[0]
        drift = self.style.declination * (elapsed - elapsed[-1] / 2) / max(elapsed[-1] / 4, 1)
        return smooth(contour, self.style.smoothing_frames) + wander + drift


# This share of the recordings gets a `StandardMelody`.
STANDARD_SHARE = 0.5


def composed(
    speech: Speech, breaks: Sequence[Seconds], inventory: Inventory, random: np.random.Generator
) -> tuple[FloatArray, list[Movement]]:
    """A random melody for the speech: semitones over the low line at each frame, and its movements.

    `breaks` are the times of phrase ends, which need not have a pause.
    """
    is_standard = random.random() < STANDARD_SHARE
    kind, style = (StandardMelody, standard_style(random)) if is_standard else (Melody, Style.draw(random))
    spans, syllables = speech_stretches(speech), with_stress(speech)
    semitones, moves = np.zeros(len(speech.times)), []
    for span in spans:
        starts_high = random.random() < 0.08 + 0.3 * style.pointed_share
        start_level = starts_high * 7.5 * style.scale * random.uniform(0.5, 1.0)
        melody = kind(inventory, style, random, level=start_level)
        edges = [span.start, *(t for t in breaks if span.start + 0.3 < t < span.end - 0.3), span.end]
        for start, end in itertools.pairwise(edges):
            voice = speech.times[speech.trusted_frames(start, end)]
            inside = [syllable for syllable in syllables if start <= syllable.vowel_onset < end]
            if inside and len(voice):
                room = Segment(max(voice[0] - 0.12, start), min(voice[-1] + 0.03, end))
                melody.compose(room, inside, runs_on=end < span.end)
        frames = speech.frames(span.start, span.end)
        contour = melody.semitones(speech.times[frames], start_level)
        if not is_standard and melody.moves:
            contour += _trailing_off(speech.times[frames] - last_voice(speech, span), melody, random)
        semitones[frames.start :] = contour[-1]
        semitones[frames] = contour
        moves += [move for move, _ in melody.moves]
    return semitones, covering(moves, spans, Segment(speech.start, speech.end), inventory)


def _trailing_off(after_voice: FloatArray, melody: Melody, random: np.random.Generator) -> FloatArray:
    """What no one hears as a movement: after a last rise the voice sags, and after a fall it drifts up or creaks."""
    change = np.zeros(len(after_voice))
    if melody.moves[-1][1] > 0:
        sag = random.uniform(0.5, 3) * np.clip(after_voice / random.uniform(0.03, 0.08) + 1, 0, 1)
        return change - sag * (random.random() < 0.35)
    if melody.is_low and random.random() < 0.6 * melody.style.pointed_share + 0.2:
        drift = min(random.uniform(0.5, 4.5), -0.55 * melody.moves[-1][1])
        change += drift * np.clip(after_voice / random.uniform(0.06, 0.3) + 1, 0, 1)
    if melody.is_low and random.random() < 0.3:
        creak = random.normal(random.normal(0, 1), random.uniform(0.5, 2), len(change))
        change += creak * (after_voice > -random.uniform(0.05, 0.3))
    return change


def with_stress(speech: Speech) -> list[Syllable]:
    """The syllables with their stress.

    Where no phones say, a syllable is stressed if its length and loudness put it above both its neighbours.
    """
    if any(syllable.stressed for syllable in speech.syllables):
        return list(speech.syllables)
    weights = [np.log(np.sum(10 ** (speech.intensity[speech.frames(s.start, s.end)] / 20))) for s in speech.syllables]
    padded = [-np.inf, *weights, -np.inf]
    return [replace(s, stressed=weights[i] > max(padded[i], padded[i + 2])) for i, s in enumerate(speech.syllables)]
