"""Checking recognised movements against the measured contour, and adding a large last one that was missed."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray, quantile
from ...formats.audio.signal import FRAME_STEP
from ...formats.tiers import Segment
from ...speech.units import TIE, Speech
from .inventory import Inventory, Movement, Standard
from .matching import Glide, excursion, label_glides

# § Whether a movement can be heard: there is voice in it, and that voice moves far enough in its direction.


# What a movement must measure, in semitones: any, a fall that lends accent, and a rise that marks a boundary.
# After a final fall the voice often drifts up again by 2 or 3 semitones, which no one hears as a rise.
SMALLEST = 1.5
SMALLEST_ACCENT_FALL = 2.5
SMALLEST_BOUNDARY_RISE = 3.5
# So many of its frames must be voiced, and this share. With those beside it, they must weigh as much as two full ones.
FEWEST_VOICED_FRAMES, LEAST_VOICED_SHARE, LEAST_VOICE = 3, 0.15, 2.0
# F0 in weaker frames than this does not count towards its size.
FAINT_WEIGHT = 0.2
# An edge may be moved this many seconds outward, to take in the whole change of pitch.
MARGIN = 0.04
LONGEST_CONSONANT = 0.2


def as_heard(movement: Movement, standard: Standard, speech: Speech, room: Segment) -> Movement | None:
    """The movement with edges inside `room` between which it can be heard, or None. Edges that will do are kept."""
    movement = replace(movement, start=max(movement.start, room.start), end=min(movement.end, room.end))
    sign = np.sign(standard.size)
    voiced = _to_the_voice(movement, speech, room)
    start, end = min(voiced.start, movement.start - MARGIN), max(voiced.end, movement.end + MARGIN)
    frames = speech.trusted_frames(max(start, room.start), min(end, room.end), least_weight=FAINT_WEIGHT)
    if movement.end - movement.start <= 0.02 + TIE or len(frames) == 0 or speech.weights[frames].sum() < LEAST_VOICE:
        return None
    # Across a voiceless consonant, the change of pitch is heard from the voice on both sides.
    inner = speech.frames(movement.start, movement.end)
    frames = np.union1d(frames, np.arange(inner.start, inner.stop)[speech.weights[inner] == 0])
    size, first, last = largest_rise(sign * speech.semitones[frames])
    if size < _smallest(standard):
        return None
    start, end = (float(speech.times[frames[index]]) for index in (first, last))
    wider = replace(movement, start=min(start, movement.start), end=max(end, movement.end))
    for own in (movement, wider, voiced, replace(movement, start=start, end=end)):
        own = replace(own, start=max(own.start, room.start), end=min(own.end, room.end))
        if is_heard(own, sign, speech):
            return own
    return None


def _to_the_voice(movement: Movement, speech: Speech, room: Segment) -> Movement:
    """With an edge that lies in a voiceless consonant moved out, two frames into the voice beside it."""
    start, end = movement.start, movement.end
    before = speech.trusted_frames(max(start - LONGEST_CONSONANT, room.start), start + FRAME_STEP)[-2:]
    after = speech.trusted_frames(end - FRAME_STEP, min(end + LONGEST_CONSONANT, room.end))[:2]
    times = [start, end, *(speech.times[before] - FRAME_STEP / 2), *(speech.times[after] + FRAME_STEP / 2)]
    return replace(movement, start=float(min(times)), end=float(max(times)))


def without_turning_back(movement: Movement, standard: Standard, speech: Speech) -> Movement:
    """Ended at its extreme, if the pitch then goes the other way audibly. That is the next movement's."""
    frames = speech.trusted_frames(movement.start, movement.end)
    if len(frames) < FEWEST_VOICED_FRAMES:
        return movement
    contour = np.sign(standard.size) * speech.semitones[frames]
    top = int(np.argmax(contour - np.minimum.accumulate(contour)))
    turns_back = top >= FEWEST_VOICED_FRAMES and contour[top] - contour[top:].min() >= SMALLEST
    return replace(movement, end=float(speech.times[frames[top]]) + FRAME_STEP / 2) if turns_back else movement


def is_heard(movement: Movement, sign: float, speech: Speech) -> bool:
    """By the size that the table gives it."""
    voiced = speech.voiced[speech.frames(movement.start, movement.end)]
    has_voice = np.count_nonzero(voiced) >= max(FEWEST_VOICED_FRAMES, LEAST_VOICED_SHARE * len(voiced))
    is_long_enough = movement.end - movement.start > 0.02 + TIE
    return bool(is_long_enough and has_voice and sign * excursion(speech, movement) >= SMALLEST)


def _smallest(standard: Standard) -> float:
    if standard.functions == ("boundary",) and standard.size > 0:
        return SMALLEST_BOUNDARY_RISE
    return SMALLEST_ACCENT_FALL if standard.size < 0 and "accent" in standard.functions else SMALLEST


def largest_rise(contour: FloatArray) -> tuple[float, int, int]:
    """Its size, and the frames where it starts and ends, without the slow drift at either end."""
    top = int(np.argmax(contour - np.minimum.accumulate(contour)))
    bottom = top - int(np.argmin(contour[top::-1]))
    size, climbed = float(contour[top] - contour[bottom]), contour[bottom : top + 1] - contour[bottom]
    first = bottom + int(np.flatnonzero(climbed <= 0.12 * size)[-1])
    return size, first, first + int(np.argmax(climbed[first - bottom :] >= 0.9 * size))


# § Checking recognised movements against the measured contour, and adding a large last one that was missed.


# A phrase that ends this low in its own range has not risen at its end, and one that ends this high has not fallen.
LOW_ENDING, HIGH_ENDING = 0.42, 0.72
SETTLING_TIME = 0.2
# An unlabelled glide of this size at the end of a phrase is a movement that the recogniser missed.
MISSED_FALL, MISSED_RISE = 3.0, 5.0
# Voice that comes back this many semitones higher at the very end, does not go on rising, and never has this weight,
# is creak or frication.
STRAY_JUMP, STRAY_WEIGHT = 10.0, 0.5
Sized = tuple[Movement, float]  # with its measured size in semitones, signed


def confirmed(
    movements: Sequence[Movement], speech: Speech, spans: Sequence[Segment], inventory: Inventory
) -> list[Movement]:
    """The rises and falls that the contour bears out, cut to their stretches of speech."""
    kept = []
    for whole, own in zip(spans, _by_stretch(movements, spans, inventory), strict=True):
        span = _without_stray_ending(whole, speech)
        heard = _heard(own, speech, span, inventory)
        ended = _with_ending([(movement, excursion(speech, movement)) for movement in heard], speech, span, inventory)
        rest = Segment(heard[-1].end if heard else span.start, span.end)
        kept += ended[: len(heard)] + _heard(ended[len(heard) :], speech, rest, inventory)
    return kept


def within_stretches(movements: Sequence[Movement], spans: Sequence[Segment], inventory: Inventory) -> list[Movement]:
    """The rises and falls, unchecked, but cut to their stretches of speech."""
    return [movement for own in _by_stretch(movements, spans, inventory) for movement in own]


def _by_stretch(movements: Sequence[Movement], spans: Sequence[Segment], inventory: Inventory) -> list[list[Movement]]:
    ends, by_span = [span.end for span in spans], [list[Movement]() for _ in spans]
    moving = {standard.label for standard in inventory.moving}
    for own in (movement for movement in movements if movement.label in moving):
        index = bisect_left(ends, (own.start + own.end) / 2)
        if index < len(spans) and own.end > spans[index].start + TIE:
            by_span[index].append(replace(own, start=max(own.start, spans[index].start), end=min(own.end, ends[index])))
    return by_span


def _heard(movements: Sequence[Movement], speech: Speech, span: Segment, inventory: Inventory) -> list[Movement]:
    """Those of one stretch that can be heard. None is widened into its neighbours."""
    heard: list[Movement] = []
    for movement, limit in zip(
        movements, [*(min(own.start, span.end) for own in movements[1:]), span.end], strict=False
    ):
        room, standard = Segment(heard[-1].end if heard else span.start, limit), inventory.get(movement.label)
        if (
            standard
            and movement.start < span.end
            and (own := as_heard(without_turning_back(movement, standard, speech), standard, speech, room))
        ):
            heard.append(own)
    return heard


def _with_ending(sized: list[Sized], speech: Speech, span: Segment, inventory: Inventory) -> list[Movement]:
    """Drop a last movement that is only the one before it settling, or add one that the recogniser missed."""
    trusted = speech.trusted_frames(span.start, span.end)
    if len(trusted) < 5:
        return [movement for movement, _ in sized]
    # Where the phrase ends up counts, not a stray frame at the very end of voicing.
    final = float(np.average(speech.semitones[trusted[-8:]], weights=speech.weights[trusted[-8:]]))
    low, high = (quantile(speech.semitones[trusted], share) for share in (0.03, 0.97))
    end, height = float(speech.times[trusted[-1]]), (final - low) / max(high - low, 1.0)
    if len(sized) > 1 and end - sized[-1][0].end < SETTLING_TIME + TIE and sized[-2][1] * sized[-1][1] < 0:
        settles = height < LOW_ENDING if sized[-1][1] > 0 else height > HIGH_ENDING
        if settles:
            return [movement for movement, _ in sized[:-1]]
    movements, before = [movement for movement, _ in sized], sized[-1][1] if sized else 0.0
    tail = speech.frames(movements[-1].end if movements else span.start, end + 0.005)
    times, contour = speech.times[tail], speech.semitones[tail]
    # If the last rise is wholly undone, the phrase does not end on it, however small the fall.
    is_undone = before > 0 and contour[0] - final >= before
    for sign, needed, plausible in (
        (-1, SMALLEST if is_undone else MISSED_FALL, height < HIGH_ENDING),
        (1, MISSED_RISE, height > LOW_ENDING),
    ):
        size, first, last = largest_rise(sign * contour)
        held = sign * (final - contour[first])
        if plausible and sign * before <= 0 and min(size, held + 0.5) >= needed and last - first > 2:
            glide = Glide(float(times[first]), float(times[last]), sign * size, ends_phrase=True)
            return movements + label_glides([glide], speech, inventory)
    return movements


def _without_stray_ending(span: Segment, speech: Speech) -> Segment:
    trusted = speech.trusted_frames(span.start, span.end)
    islands = np.flatnonzero(np.diff(trusted) > 3) + 1
    if len(islands) == 0:
        return span
    rest, last = np.split(trusted, islands[-1:])
    pitch = speech.semitones[last]
    jumps = quantile(pitch, 0.5) - speech.semitones[rest[-1]] > STRAY_JUMP and pitch[-1] - pitch[0] < SMALLEST
    is_stray = jumps and speech.weights[last].max() < STRAY_WEIGHT
    return Segment(span.start, float(speech.times[rest[-1]]) + 0.005) if is_stray else span
