"""Checking recognised movements against the measured contour, and adding large ones that were missed."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray, quantile
from ...formats.tiers import Segment
from ...speech.units import TIE, Speech
from .inventory import Inventory, Movement, Standard
from .matching import Glide, label_glides, last_voice

# What a movement must measure, in semitones: any, a fall that lends accent, and a rise that marks a boundary.
# After a final fall the voice often drifts up again by 2 or 3 semitones, which no one hears as a rise.
SMALLEST = 1.5
SMALLEST_ACCENT_FALL = 2.5
SMALLEST_BOUNDARY_RISE = 3.5
# A phrase that ends this low in its own range has not risen at its end, and one that ends this high has not fallen.
LOW_ENDING, HIGH_ENDING = 0.42, 0.72
SETTLING_TIME = 0.2
# An unlabelled glide of this size at the end of a phrase is a movement that the recogniser missed.
MISSED_FALL, MISSED_RISE = 3.0, 5.0
# So is one of this size within this many seconds before a movement in the other direction.
MISSED_INSIDE, MISSED_REACH = 5.0, 0.35
_MARGIN = 0.04
Sized = tuple[Movement, float]  # with its measured size in semitones, signed


def confirmed(
    movements: Sequence[Movement], speech: Speech, spans: Sequence[Segment], inventory: Inventory
) -> list[Movement]:
    """The rises and falls that the contour bears out, cut to their stretches of speech."""
    ends, by_span = [span.end for span in spans], [list[Sized]() for _ in spans]
    for movement in movements:
        standard, index = inventory.get(movement.label), bisect_left(ends, (movement.start + movement.end) / 2)
        if standard is not None and standard.size and index < len(spans):
            span = spans[index]
            movement = replace(movement, start=max(movement.start, span.start), end=min(movement.end, span.end))
            end = min(movement.end + _MARGIN, last_voice(speech, span) + 0.005)
            contour = speech.semitones[speech.frames(max(movement.start - _MARGIN, span.start), end)]
            size = _largest_rise(contour * np.sign(standard.size))[0]
            if standard.size > 0 and not speech.weights[speech.frames(span.start, movement.start)][:-3].any():
                # A rise before the first voice is not there to measure, but is heard in how high the phrase starts.
                later = speech.semitones[speech.frames(movement.end, min(movement.end + 0.6, span.end))]
                size = max(size, float(contour.max() - later.min()) - MISSED_FALL)
            if movement.end - movement.start > 0.02 + TIE and size >= _smallest(standard):
                by_span[index].append((movement, size * np.sign(standard.size)))
    return [
        movement
        for span, sized in zip(spans, by_span, strict=True)
        for movement in _with_ending(_with_missed(sized, speech, span, inventory), speech, span, inventory)
    ]


def _with_missed(sized: list[Sized], speech: Speech, span: Segment, inventory: Inventory) -> list[Sized]:
    """Before each movement, add a large opposite glide that has no label: mostly a rise hidden in a voiceless onset."""
    completed: list[Sized] = []
    for movement, size in sized:
        start = max(completed[-1][0].end if completed else span.start, movement.start - MISSED_REACH)
        trusted, sign = speech.trusted_frames(start, movement.start + 0.02, least_weight=0.3), -np.sign(size)
        if len(trusted) > 2:
            found, first, last = _largest_rise(sign * speech.semitones[trusted])
            glide = Glide(
                float(speech.times[trusted[first]]),
                min(float(speech.times[trusted[last]]), movement.start),
                sign * found,
            )
            if found >= MISSED_INSIDE and glide.end - glide.start > 0.04 + TIE:
                completed += [(labelled, glide.size) for labelled in label_glides([glide], speech, inventory)]
        completed.append((movement, size))
    return completed


def _smallest(standard: Standard) -> float:
    if standard.functions == ("boundary",) and standard.size > 0:
        return SMALLEST_BOUNDARY_RISE
    return SMALLEST_ACCENT_FALL if standard.size < 0 and "accent" in standard.functions else SMALLEST


def _largest_rise(contour: FloatArray) -> tuple[float, int, int]:
    """Its size, and the frames where it starts and ends, without the slow drift at either end."""
    top = int(np.argmax(contour - np.minimum.accumulate(contour)))
    bottom = top - int(np.argmin(contour[top::-1]))
    size, climbed = float(contour[top] - contour[bottom]), contour[bottom : top + 1] - contour[bottom]
    first = bottom + int(np.flatnonzero(climbed <= 0.12 * size)[-1])
    return size, first, first + int(np.argmax(climbed[first - bottom :] >= 0.9 * size))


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
    for sign, needed, plausible in ((-1, MISSED_FALL, height < HIGH_ENDING), (1, MISSED_RISE, height > LOW_ENDING)):
        size, first, last = _largest_rise(sign * contour)
        held = sign * (final - contour[first])
        if plausible and sign * before <= 0 and min(size, held + 0.5) >= needed and last - first > 2:
            glide = Glide(float(times[first]), float(times[last]), sign * size, ends_phrase=True)
            return movements + label_glides([glide], speech, inventory)
    return movements
