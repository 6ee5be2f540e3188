"""Checking recognised movements against the measured contour, and adding a large last one that was missed.

A movement is confirmed if it is audible: there is voice in it, and that voice moves far enough in its direction.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray
from ...formats.audio.signal import FRAME_STEP
from ...formats.tiers import Segment
from ...speech.endings import Ending, measure_ending, without_stray_ending
from ...speech.units import TIE, Speech
from .inventory import Inventory, Movement, Standard
from .matching import Glide, excursion, label_glides, last_voice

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
# An edge in a voiceless consonant looks this many seconds outward for voice.
LONGEST_VOICELESS = 0.2
# A phrase that ends this low in its own range has not risen at its end, and one that ends this high has not fallen.
LOW_ENDING, HIGH_ENDING = 0.42, 0.72
# A last movement that ends within this many seconds of the voice's end may be only the one before it settling.
SETTLING_TIME = 0.2
# An unlabelled fall of this size at the end of a phrase is a movement that the recogniser missed.
MISSED_FALL = 3.0


def confirmed(
    movements: Sequence[Movement], speech: Speech, spans: Sequence[Segment], inventory: Inventory
) -> list[Movement]:
    """The rises and falls that the contour confirms, cut to their stretches of speech, `spans`.

    Declination and pauses are left out. A large movement that was missed at the end of a stretch is added.
    """
    kept = []
    for stretch, candidates in zip(spans, _by_stretch(movements, spans, inventory), strict=True):
        span = without_stray_ending(speech, stretch)
        audible = _audible_movements(candidates, speech, span, inventory)
        kept += _with_checked_ending(audible, speech, span, inventory)
    return [_with_disputes_weighed(movement, speech) for movement in kept]


def _with_disputes_weighed(movement: Movement, speech: Speech) -> Movement:
    """The movement, with its confidence lowered by the share of its voice that is creaky or has a disputed F0."""
    frames = speech.frames(movement.start, movement.end)
    return replace(movement, confidence=movement.confidence * speech.f0_support(frames))


def with_unsure_last_declination(
    covered: Sequence[Movement], speech: Speech, spans: Sequence[Segment]
) -> list[Movement]:
    """The movements that cover the recording. The last one of a stretch is no surer than the F0 of its ending."""
    result, ends = list(covered), [movement.end for movement in covered]
    for span in spans:
        last = min(bisect_left(ends, span.end - TIE), len(result) - 1)
        ending = measure_ending(speech, span)
        result[last] = replace(result[last], confidence=min(result[last].confidence, ending.support if ending else 1.0))
    return result


def within_stretches(movements: Sequence[Movement], spans: Sequence[Segment], inventory: Inventory) -> list[Movement]:
    """The rises and falls, unchecked, but cut to their stretches of speech."""
    return [movement for in_stretch in _by_stretch(movements, spans, inventory) for movement in in_stretch]


def _by_stretch(movements: Sequence[Movement], spans: Sequence[Segment], inventory: Inventory) -> list[list[Movement]]:
    """For each stretch of speech, the rises and falls that belong to it, cut to its edges."""
    ends = [span.end for span in spans]
    by_span = [list[Movement]() for _ in spans]
    moving = {standard.label for standard in inventory.moving}
    for movement in movements:
        if movement.label not in moving:
            continue
        index = bisect_left(ends, (movement.start + movement.end) / 2)
        if index < len(spans) and movement.end > spans[index].start + TIE:
            by_span[index].append(_cut_to(movement, spans[index]))
    return by_span


def _cut_to(movement: Movement, span: Segment) -> Movement:
    return replace(movement, start=max(movement.start, span.start), end=min(movement.end, span.end))


def _audible_movements(
    movements: Sequence[Movement], speech: Speech, span: Segment, inventory: Inventory
) -> list[Movement]:
    """The audible ones among the movements of one stretch. None is widened into its neighbours."""
    audible: list[Movement] = []
    latest_ends = [*(min(following.start, span.end) for following in movements[1:]), span.end]
    for movement, latest_end in zip(movements, latest_ends, strict=False):
        room = Segment(audible[-1].end if audible else span.start, latest_end)
        standard = inventory.get(movement.label)
        if standard and movement.start < span.end:
            shortened = _without_turning_back(movement, standard, speech)
            if adjusted := with_audible_edges(shortened, standard, speech, room):
                audible.append(adjusted)
    return audible


def with_audible_edges(movement: Movement, standard: Standard, speech: Speech, room: Segment) -> Movement | None:
    """The movement with edges inside `room` between which it is audible; None if there are no such edges.

    Its edges are moved only if it is not audible between them as they are.
    """
    movement = _cut_to(movement, room)
    sign = np.sign(standard.size)
    widened_to_voice = _widened_to_voice(movement, speech, room)
    start, end = min(widened_to_voice.start, movement.start - MARGIN), max(widened_to_voice.end, movement.end + MARGIN)
    frames = speech.trusted_frames(max(start, room.start), min(end, room.end), least_weight=FAINT_WEIGHT)
    if movement.end - movement.start <= 0.02 + TIE or len(frames) == 0 or speech.weights[frames].sum() < LEAST_VOICE:
        return None
    # Across a voiceless consonant, the change of pitch is heard from the voice on both sides.
    inner = speech.frames(movement.start, movement.end)
    frames = np.sort(np.concatenate([frames, inner.start + np.flatnonzero(speech.weights[inner] == 0)]))
    size, first, last = _largest_rise(sign * speech.semitones[frames])
    if size < _smallest_size(standard):
        return None
    start, end = (float(speech.times[frames[index]]) for index in (first, last))
    wider = replace(movement, start=min(start, movement.start), end=max(end, movement.end))
    for candidate in (movement, wider, widened_to_voice, replace(movement, start=start, end=end)):
        candidate = _cut_to(candidate, room)
        if _is_audible_movement(candidate, sign, speech):
            return candidate
    return None


def _widened_to_voice(movement: Movement, speech: Speech, room: Segment) -> Movement:
    """The movement, with an edge that lies in a voiceless consonant moved two frames into the voice beside it."""
    start, end = movement.start, movement.end
    before = speech.trusted_frames(max(start - LONGEST_VOICELESS, room.start), start + FRAME_STEP)[-2:]
    after = speech.trusted_frames(end - FRAME_STEP, min(end + LONGEST_VOICELESS, room.end))[:2]
    times = [start, end, *(speech.times[before] - FRAME_STEP / 2), *(speech.times[after] + FRAME_STEP / 2)]
    return replace(movement, start=float(min(times)), end=float(max(times)))


def _without_turning_back(movement: Movement, standard: Standard, speech: Speech) -> Movement:
    """End the movement at its extreme, if the pitch then turns back audibly. The turn belongs to the next movement."""
    frames = speech.trusted_frames(movement.start, movement.end)
    if len(frames) < FEWEST_VOICED_FRAMES:
        return movement
    contour = np.sign(standard.size) * speech.semitones[frames]
    top = int(np.argmax(contour - np.minimum.accumulate(contour)))
    turns_back = top >= FEWEST_VOICED_FRAMES and contour[top] - contour[top:].min() >= SMALLEST
    return replace(movement, end=float(speech.times[frames[top]]) + FRAME_STEP / 2) if turns_back else movement


def _is_audible_movement(movement: Movement, sign: float, speech: Speech) -> bool:
    """Whether it has enough voice, and F0 changes enough from its start to its end, upward if `sign` is 1.

    That change is the size that the table of movements shows.
    """
    voiced = speech.voiced[speech.frames(movement.start, movement.end)]
    has_voice = np.count_nonzero(voiced) >= max(FEWEST_VOICED_FRAMES, LEAST_VOICED_SHARE * len(voiced))
    is_long_enough = movement.end - movement.start > 0.02 + TIE
    return bool(is_long_enough and has_voice and sign * excursion(speech, movement) >= SMALLEST)


def _smallest_size(standard: Standard) -> float:
    """The least excursion, in semitones, that counts as this kind of movement."""
    if standard.functions == ("boundary",) and standard.size > 0:
        return SMALLEST_BOUNDARY_RISE
    return SMALLEST_ACCENT_FALL if standard.size < 0 and "accent" in standard.functions else SMALLEST


def _largest_rise(contour: FloatArray) -> tuple[float, int, int]:
    """The size of the contour's largest rise, and its first and last index, without the slow drift at either end."""
    top = int(np.argmax(contour - np.minimum.accumulate(contour)))
    bottom = top - int(np.argmin(contour[top::-1]))
    size = float(contour[top] - contour[bottom])
    climbed = contour[bottom : top + 1] - contour[bottom]
    first = bottom + int(np.flatnonzero(climbed <= 0.12 * size)[-1])
    return size, first, first + int(np.argmax(climbed[first - bottom :] >= 0.9 * size))


def _with_checked_ending(
    movements: list[Movement], speech: Speech, span: Segment, inventory: Inventory
) -> list[Movement]:
    """The movements, with their last ones made to agree with the way in which the phrase is heard to end."""
    ending = measure_ending(speech, span)
    if ending is None:
        return movements
    if ending.rise_odds > 0:
        movements = _with_final_rise(movements, ending, speech, span, inventory)
    else:
        movements = _without_final_rise(movements, ending, speech, span, inventory)
    # The last movement is no surer than the ending, and less so if the voice goes on without F0.
    certainty = np.tanh(abs(ending.rise_odds) / 2) if ending.rise > SMALLEST else 1.0
    hides_fall = ending.falls_into_creak and bool(movements) and excursion(speech, movements[-1]) > 0
    certainty = 0.0 if hides_fall else min(certainty, ending.support)
    return movements[:-1] + [replace(m, confidence=float(min(m.confidence, certainty))) for m in movements[-1:]]


def _with_final_rise(
    movements: list[Movement], ending: Ending, speech: Speech, span: Segment, inventory: Inventory
) -> list[Movement]:
    """The movements of a phrase that ends in a rise. A fall stops where that rise starts."""
    movements = list(movements)
    while movements and excursion(speech, movements[-1]) < 0 and movements[-1].end > ending.turn:
        fall = movements.pop()
        room = Segment(movements[-1].end if movements else span.start, ending.turn)
        if shortened := _audible_movements([fall], speech, room, inventory):
            movements += shortened
            break
    if movements and excursion(speech, movements[-1]) > 0 and movements[-1].end > ending.turn:
        return movements
    start = max(ending.turn, movements[-1].end if movements else span.start)
    glide = Glide(start, min(ending.top + FRAME_STEP / 2, span.end), ending.rise, ends_phrase=True)
    rises = [m for m in label_glides([glide], speech, inventory) if _is_audible_movement(m, 1.0, speech)]
    # If the rise is too small to be a movement, a dip before it is none either.
    if not rises and len(movements) > 1 and excursion(speech, movements[-1]) < 0 and ending.height > HIGH_ENDING:
        return movements[:-1]
    return movements + rises


def _without_final_rise(
    movements: list[Movement], ending: Ending, speech: Speech, span: Segment, inventory: Inventory
) -> list[Movement]:
    """The movements of a phrase that ends in no rise.

    A last movement that is only the one before it settling is dropped, and a fall that the recogniser missed is added.
    """
    sizes = [excursion(speech, movement) for movement in movements]
    if len(sizes) > 1 and sizes[-2] * sizes[-1] < 0 and ending.top - movements[-1].end < SETTLING_TIME + TIE:
        is_drifting_up = ending.height < LOW_ENDING and movements[-1].end > ending.turn
        if is_drifting_up if sizes[-1] > 0 else ending.height > HIGH_ENDING:
            return movements[:-1]
    last_size = sizes[-1] if sizes else 0.0
    if last_size < 0 or ending.height >= HIGH_ENDING:
        return movements
    rest = Segment(movements[-1].end if movements else span.start, span.end)
    tail = speech.frames(rest.start, last_voice(speech, span) + FRAME_STEP / 2)
    times, contour = speech.times[tail], speech.semitones[tail]
    final = contour[-FEWEST_VOICED_FRAMES:].mean()
    # If the last rise is wholly undone, the phrase does not end on it, however small the fall.
    needed = SMALLEST if 0 < last_size <= contour[0] - final else MISSED_FALL
    size, first, last = _largest_rise(-contour)
    if min(size, contour[first] - final + 0.5) < needed or last - first <= 2:
        return movements
    glide = Glide(float(times[first]), float(times[last]), -size, ends_phrase=True)
    return movements + _audible_movements(label_glides([glide], speech, inventory), speech, rest, inventory)
