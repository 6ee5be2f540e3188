"""Whether a movement can be heard: there is voice in it, and that voice moves far enough in its direction."""

from dataclasses import replace

import numpy as np

from ...arrays import FloatArray
from ...formats.signal import FRAME_STEP
from ...formats.tiers import Segment
from ...speech.units import TIE, Speech
from .inventory import Movement, Standard
from .matching import excursion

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
