"""A whole recording's melody, phrase by phrase, with the ways in which natural phrases trail off."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from praat_prosody.analyses.ipo.inventory import Inventory, Movement, covering
from praat_prosody.analyses.ipo.matching import last_voice
from praat_prosody.arrays import FloatArray, Seconds
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import Speech, Syllable

from .melodies import Melody, Style
from .standard_melodies import StandardMelody, standard_style

STANDARD_SHARE = 0.5


def composed(
    speech: Speech, breaks: Sequence[Seconds], inventory: Inventory, random: np.random.Generator
) -> tuple[FloatArray, list[Movement]]:
    """Semitones over the low line at each frame, and the movements. `breaks` are phrase ends that have no pause."""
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
    """Where no phones say, a syllable is stressed if its length and loudness put it above both its neighbours."""
    if any(syllable.stressed for syllable in speech.syllables):
        return list(speech.syllables)
    weights = [np.log(np.sum(10 ** (speech.intensity[speech.frames(s.start, s.end)] / 20))) for s in speech.syllables]
    padded = [-np.inf, *weights, -np.inf]
    return [replace(s, stressed=weights[i] > max(padded[i], padded[i + 2])) for i, s in enumerate(speech.syllables)]
