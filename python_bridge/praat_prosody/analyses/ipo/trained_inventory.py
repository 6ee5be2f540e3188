"""The labels of a user's model: what they measure in the training speech, and checking them against the contour."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...formats.tiers import Mark
from ...speech.pauses import speech_stretches
from ...speech.units import TIE, Speech
from .confirmation import SMALLEST, confirmed
from .inventory import Inventory, Movement, Standard
from .matching import ends_phrase, excursion, last_voice

# A label is a rise or a fall if this share of its examples go that way; and marks a boundary if as many end a phrase.
CONSISTENT_SHARE = 0.8
# A model that stores no inventory is taken to have the chosen one if it has no other labels, and this many of those.
FEWEST_SHARED_LABELS = 6
# A label with fewer voiced frames per second than this is a pause. One that changes by fewer semitones per second is
# declination, however far it falls.
PAUSE_VOICE, SLOWEST_GLIDE = 10, 5
# A shorter piece of declination or pause is joined to the interval before it.
SHORTEST_PIECE = 0.005 + TIE


def measured_inventory(labelled: Iterable[tuple[Sequence[Mark], Speech]]) -> Inventory:
    """An inventory from labelled recordings: each label as a standard of its median size, duration and timing.

    The labels with the most voiced frames come first, so the first level label is the commonest declination.
    """
    rows = defaultdict(list)
    for marks, speech in labelled:
        last_voices = [last_voice(speech, span) for span in speech_stretches(speech)]
        vowels = np.array(speech.vowel_onsets)
        for mark in marks:
            movement = Movement(*mark)
            size, duration = excursion(speech, movement), mark.end - mark.start
            delay = mark.start - vowels[np.argmin(np.abs(vowels - mark.start))] if len(vowels) else 0.0
            voiced_frames = np.count_nonzero(speech.weights[speech.frames(mark.start, mark.end)])
            rows[mark.text].append((size, duration, delay, ends_phrase(movement, last_voices), voiced_frames))
    by_voice = sorted(rows, key=lambda label: -sum(row[-1] for row in rows[label]))
    return Inventory("your own", tuple(_standard(label, np.array(rows[label], float)) for label in by_voice))


def _standard(label: str, rows: np.ndarray) -> Standard:
    """The standard for a label. Each of `rows` is an example's (size, duration, delay, ends phrase, voiced frames)."""
    sizes, durations, _, is_final, voiced_frames = rows.T
    size, duration, delay = np.median(rows[:, :3], axis=0).round(3).tolist()
    if np.median(voiced_frames / np.maximum(durations, 0.01)) < PAUSE_VOICE:
        return Standard(label, "pause")
    is_quick = abs(size) / max(duration, 0.01) > SLOWEST_GLIDE
    if not (label and is_quick and abs(size) >= SMALLEST and np.mean(sizes * size > 0) >= CONSISTENT_SHARE):
        return Standard(label, "level")
    functions = ("boundary",) if is_final.mean() >= CONSISTENT_SHARE else ()
    return Standard(label, "rise" if size > 0 else "fall", "vo", delay, duration, size, functions)


def fitting_inventory(labels: Sequence[str], inventory: Inventory) -> Inventory | None:
    """The inventory cut down to a model's labels; None unless they clearly come from it."""
    standards = tuple(standard for standard in inventory.standards if standard.label in labels)
    known = {standard.label for standard in standards}
    if known >= set(labels) - {""} and len(known) >= FEWEST_SHARED_LABELS:
        return replace(inventory, standards=standards)
    return None


def checked_in_place(found: Sequence[Movement], speech: Speech, inventory: Inventory) -> list[Movement]:
    """The same stretch of time with only the confirmed rises and falls. The model's other labels stay where they are.

    What a dropped movement leaves free gets the label of the declination before it, or the commonest one.
    """
    moving = {standard.label for standard in inventory.moving}
    levels = [standard.label for standard in inventory.standards if standard.shape in ("level", "low", "high")]
    if not (moving and levels):
        return list(found)
    # The recognised intervals, with declination in place of every rise and fall.
    background: list[Movement] = []
    for movement in found:
        if movement.label in moving:
            follows_level = background and background[-1].label in levels
            movement = Movement(movement.start, movement.end, background[-1].label if follows_level else levels[0])
        background.append(movement)
    moves = confirmed(found, speech, speech_stretches(speech), inventory)
    # Lay the confirmed movements over that background, piece by piece between the edges of both.
    edges = np.unique([time for movement in (*found, *moves) for time in (movement.start, movement.end)]).tolist()
    move_ends = [move.end for move in moves]
    background_ends = [interval.end for interval in background]
    pieces: list[Movement] = []
    previous = None
    for start, end in pairwise(edges):
        middle = (start + end) / 2
        index = bisect_left(move_ends, middle)
        is_move = index < len(moves) and moves[index].start < middle
        source = moves[index] if is_move else background[min(bisect_left(background_ends, middle), len(background) - 1)]
        continues = pieces and (source is previous or (not is_move and source.label == pieces[-1].label))
        if continues or (pieces and not is_move and end - start < SHORTEST_PIECE):
            pieces[-1] = replace(pieces[-1], end=end)
        else:
            pieces.append(replace(source, start=start, end=end))
            previous = source
    return pieces
