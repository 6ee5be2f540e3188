"""Labelling rises and falls by their size, duration and position in the syllable."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ...arrays import Seconds, softmax
from ...formats.tiers import Segment
from ...speech.units import TIE, Speech
from .inventory import Inventory, Movement, Standard
from .stylisation import Lines, is_audible

# Slower lines are declination. A change of slope is heard from about 20 semitones per second.
SLOWEST_MOVEMENT = 9.0
SMALLEST_MOVEMENT = 2.2
# How far natural movements scatter around the standard ones: seconds, and ratios on a log scale.
TIMING_SPREAD = 0.05
DURATION_SPREAD = 0.5
SIZE_SPREAD = 0.45
# A glide that ends this close to the last voice of its stretch ends the phrase.
FINAL_REACH = 0.08 + TIE
# The grammar: a boundary movement inside a phrase, and an accent on a weak syllable, are unlikely.
MISPLACED_PRICE = 4.0
WEAK_SYLLABLE_PRICE = 1.5


@dataclass(frozen=True)
class Glide:
    """A rise or fall of F0 that has no label yet."""

    start: Seconds
    end: Seconds
    size: float  # semitones, signed
    ends_phrase: bool = False


def audible_glides(lines: Lines) -> list[Glide]:
    """The rises and falls of a close copy; lines that go on in one direction make one glide."""
    times, levels = lines.times.tolist(), lines.semitones.tolist()
    slopes = np.diff(lines.semitones) / np.diff(lines.times)
    directions = np.sign(slopes) * (np.abs(slopes) >= SLOWEST_MOVEMENT)
    glides = []
    for direction, group in groupby(range(len(slopes)), key=lambda i: directions[i]):
        members = list(group)
        first, last = members[0], members[-1] + 1
        is_final = times[-1] - times[last] <= FINAL_REACH
        glide = Glide(times[first], times[last], levels[last] - levels[first], ends_phrase=is_final)
        above_threshold = is_audible(glide.size, glide.end - glide.start, before_pause=glide.ends_phrase)
        if direction and above_threshold and abs(glide.size) >= SMALLEST_MOVEMENT:
            glides.append(glide)
    return glides


def label_glides(glides: Sequence[Glide], speech: Speech, inventory: Inventory) -> list[Movement]:
    """Our own method, after Table 1 of Brindöpke et al.: the nearest standard movement for each glide.

    Times are seconds, and sizes semitones. The confidence is the label's share of the likelihood.
    """
    movements = []
    for glide in glides:
        standards = [s for s in inventory.moving if (s.shape == "rise") == (glide.size > 0)]
        if standards:
            near = bisect_left(speech.vowel_onsets, glide.start)
            shares = softmax(-np.array([_distance(glide, standard, speech, near) for standard in standards]))
            movements.append(Movement(glide.start, glide.end, standards[np.argmax(shares)].label, float(shares.max())))
    return movements


def _distance(glide: Glide, standard: Standard, speech: Speech, near: int) -> float:
    """Half the squared distance from a standard movement, timed against the syllable that suits it best.

    `near` is the index of the first syllable whose vowel starts at or after the glide's start.
    """
    duration, size = max(glide.end - glide.start, 0.01), max(abs(glide.size), 0.5)
    # Speakers use smaller excursions than the standards, which were chosen to be clearly heard.
    distance = (np.log(size / (0.8 * abs(standard.size))) / SIZE_SPREAD) ** 2 / 2
    distance += (np.log(duration / standard.duration) / DURATION_SPREAD) ** 2 / 2 if standard.duration else 0.8
    if standard.functions == ("boundary",) and not glide.ends_phrase:
        distance += MISPLACED_PRICE
    syllables = speech.syllables[max(near - 2, 0) : near + 2]
    if not standard.anchor or not syllables:
        price_if_short = 1.5 if duration < 0.4 else 0.0
        return float(distance + price_if_short + 0.5)
    loudness = [float(speech.intensity[speech.frames(s.vowel_onset, s.vowel_end)].max()) for s in syllables]
    timings = []
    for syllable, level in zip(syllables, loudness, strict=True):
        # How far the glide's middle lies before that of the standard movement in this syllable.
        early = standard.onset_in(syllable) - glide.start + ((standard.duration or duration) - duration) / 2
        weak = syllable.stressed is False or (syllable.stressed is None and level < max(loudness) - 4)
        price = WEAK_SYLLABLE_PRICE if weak and "accent" in standard.functions else 0.0
        timings.append((early / TIMING_SPREAD) ** 2 / 2 + price)
    return float(distance + min(timings))


def glides_of(
    movements: Sequence[Movement], speech: Speech, spans: Sequence[Segment], inventory: Inventory
) -> list[Glide]:
    """The rises and falls among `movements`, with their measured sizes."""
    ends = [last_voice(speech, span) for span in spans]
    glides = []
    for movement in movements:
        standard = inventory.get(movement.label)
        if standard is not None and standard in inventory.moving:
            size = max(abs(excursion(speech, movement)), 0.5) * np.sign(standard.size)
            glides.append(Glide(movement.start, movement.end, size, ends_phrase(movement, ends)))
    return glides


def excursion(speech: Speech, movement: Movement) -> float:
    """The change of F0 from a movement's start to its end, in semitones."""
    frames = speech.frames(movement.start, movement.end + 0.005)
    return float(speech.semitones[frames][-1] - speech.semitones[frames][0])


def last_voice(speech: Speech, span: Segment) -> Seconds:
    """The time of the last frame in `span` whose F0 has any weight; the span's end if there is none."""
    trusted = speech.trusted_frames(span.start, span.end)
    return float(speech.times[trusted[-1]]) if len(trusted) else span.end


def ends_phrase(movement: Movement, last_voices: Sequence[Seconds]) -> bool:
    """Whether the movement reaches the end of its stretch's voice. `last_voices` has each stretch's `last_voice`."""
    following = bisect_left(last_voices, movement.start)
    return following < len(last_voices) and last_voices[following] - movement.end <= FINAL_REACH
