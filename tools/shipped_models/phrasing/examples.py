"""Recordings with known breaks, made to sound and be aligned as users' recordings are, and their cues."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import soxr

from praat_prosody.analyses.boundaries.training import mark_junctures
from praat_prosody.formats.audio.signal import SAMPLE_RATE, Signal
from praat_prosody.formats.tiers import Mark, Segment
from praat_prosody.learning.fitting import select_cues
from praat_prosody.speech.junctures import syllable_junctures, word_junctures
from praat_prosody.speech.measuring import analyse_speech, with_tiers
from praat_prosody.speech.pauses import gaps
from praat_prosody.speech.units import Speech, UnitTiers

from ..degrading import Random, degrade, with_breaths
from ..label_corpora import Labelled
from ..splicing import lengthen_closures, shorten_pauses
from ..voices import TrainingRecording

# Without a transcript, a silence this long is taken for a break. Those between this and a closure are left out.
SURE_BREAK_PAUSE = 0.22
UNKNOWN_LEVEL = -1
_VOICELESS_STOPS = ("p", "pp", "t", "tt", "k", "kk", "c", "ch")  # as festvox-ru writes them
# How word times come: as a careful aligner gives them, or with one of a recogniser's habits.
ALIGNMENTS = {"exact": 0.35, "pause in next word": 0.25, "pause in last word": 0.1, "jittered": 0.15, "rounded": 0.15}


@dataclass(frozen=True)
class Phrased:
    """Speech with known breaks. `levels` has the break after each word but the last, or `UNKNOWN_LEVEL`."""

    signal: Signal
    words: list[Segment]
    levels: list[int]
    phones: list[Segment]


def phrasing_examples(recordings: Sequence[TrainingRecording], seed: int) -> tuple[Labelled, Labelled]:
    """The cues between the signal's syllables, labelled 0 or 1; and those between words, with their levels.

    `recordings` are one with words, or several of one speaker without. They are spliced and degraded first.
    """
    random = np.random.default_rng(seed)
    clean = _from_transcript(recordings[0]) if recordings[0].words else _from_pauses(recordings, random)
    phrased = _as_recorded(_with_longer_closures(_with_shorter_pauses(clean, random), random), random)
    bare = analyse_speech(phrased.signal)
    return _between_syllables(bare, phrased), _between_words(bare, phrased, random)


def _from_transcript(recording: TrainingRecording) -> Phrased:
    """A pause at punctuation is a break: 3 at a sentence's end or from 0.3 s, else 2. Unstressed words end at 0.

    Punctuation without a pause, and a short pause without punctuation, could be either and are left out.
    """
    levels = []
    for word, following in pairwise(recording.words):
        pause, punctuated = following.start - word.end, not word.label[-1].isalpha()
        stressed = any(p.label.startswith("ˈ") and word.start <= p.start < word.end for p in recording.phones)
        if pause >= 0.15 or (pause > 0 and punctuated):
            levels.append(3 if pause >= 0.3 or word.label[-1] in ".?!" else 2)
        else:
            levels.append(UNKNOWN_LEVEL if pause > 0 or punctuated else int(stressed))
    return Phrased(recording.signal(), list(recording.words), levels, list(recording.phones))


def _from_pauses(recordings: Sequence[TrainingRecording], random: Random) -> Phrased:
    """Utterances of one speaker in a row. Their ends and clear pauses are the breaks; a few syllables make a word."""
    signal = Signal(np.concatenate([recording.signal().samples for recording in recordings]))
    syllables = analyse_speech(signal).syllables
    words, levels, start = [], [], syllables[0].start
    for syllable, following in pairwise(syllables):
        pause = following.start - syllable.end
        if pause > 0 or random.random() < 0.55:
            words.append(Segment(start, syllable.end, "word"))
            levels.append(3 if pause >= SURE_BREAK_PAUSE else UNKNOWN_LEVEL if pause > 0.12 else 1)
            start = following.start if pause > 0.12 else syllable.end
    return Phrased(signal, [*words, Segment(start, syllables[-1].end, "word")], levels, [])


def _with_shorter_pauses(phrased: Phrased, random: Random) -> Phrased:
    words = phrased.words
    spliced = shorten_pauses(phrased.signal, gaps(words, words[0].start, words[-1].end), random)
    signal, words = spliced.signal, spliced.moved(words)
    if random.random() < 0.4:
        pauses = (np.array([(a.end, b.start) for a, b in pairwise(words)]).reshape(-1, 2) - signal.start) * SAMPLE_RATE
        signal = Signal(with_breaths(signal.samples, pauses.astype(int).tolist(), random), signal.start)
    return Phrased(signal, words, phrased.levels, spliced.moved(phrased.phones) if phrased.phones else [])


def _with_longer_closures(phrased: Phrased, random: Random) -> Phrased:
    """Emphasis and gemination make a stop as silent as a short pause, but do not lengthen the syllable before it."""
    share = random.choice([0, 0.15, 0.4])
    stops = [
        phone
        for before, phone in pairwise(phrased.phones)
        if phone.label in _VOICELESS_STOPS and before.end == phone.start and random.random() < share
    ]
    if not stops:
        return phrased
    spliced = lengthen_closures(phrased.signal, stops, random)
    return Phrased(spliced.signal, spliced.moved(phrased.words), phrased.levels, spliced.moved(phrased.phones))


def _as_recorded(phrased: Phrased, random: Random) -> Phrased:
    """In a higher or lower voice, faster or slower, and mostly through some room, noise or line."""
    rate = round(SAMPLE_RATE * np.exp(random.uniform(-0.2, 0.25)), -2)
    samples = soxr.resample(phrased.signal.samples, rate, SAMPLE_RATE).astype(float)
    samples = degrade(samples, [samples[::-1]], random, severity=random.choice([0, 0.5, 1])).samples

    def moved(units: Sequence[Segment]) -> list[Segment]:
        start, stretch = phrased.signal.start, SAMPLE_RATE / rate
        return [Segment((unit.start - start) * stretch, (unit.end - start) * stretch, unit.label) for unit in units]

    return Phrased(Signal(samples / np.abs(samples).max()), moved(phrased.words), phrased.levels, moved(phrased.phones))


def _between_syllables(speech: Speech, phrased: Phrased) -> Labelled:
    """The cues that audio alone gives at each juncture, with 1 at a major break and else 0 or `UNKNOWN_LEVEL`."""
    if len(speech.syllables) < 2 or not speech.has_voice:
        return {"pause": np.zeros(0)}, np.zeros(0, int)
    junctures = syllable_junctures(speech)
    marks = [Mark(word.end, following.start, "") for word, following in pairwise(phrased.words)]
    breaks = [mark for mark, level in zip(marks, phrased.levels, strict=True) if level >= 2]
    truth = mark_junctures(junctures, breaks).astype(int)
    for mark, level in zip(marks, phrased.levels, strict=True):
        if level == UNKNOWN_LEVEL:
            truth[junctures.distances(mark.start, mark.end) <= 0.08] = UNKNOWN_LEVEL
    return junctures.cues, truth


def _between_words(bare: Speech, phrased: Phrased, random: Random) -> Labelled:
    """The cues and level at each word end but the last, with word times of a random one of the `ALIGNMENTS`."""
    alignment = str(random.choice(list(ALIGNMENTS), p=list(ALIGNMENTS.values())))
    words = aligned(phrased.words, alignment, random)
    speech = with_tiers(bare, UnitTiers(tuple(words), phones=tuple(phrased.phones) if alignment == "exact" else ()))
    if len(speech.words) < 2 or not speech.syllables:
        return {"pause": np.zeros(0)}, np.zeros(0, int)
    levels = dict(zip(words, phrased.levels, strict=False))
    cues = select_cues(word_junctures(speech).cues, slice(-1))
    return cues, np.array([levels[word] for word in speech.labelled_words[:-1]])


def aligned(words: Sequence[Segment], alignment: str, random: Random) -> list[Segment]:
    """The words with the times of one of the `ALIGNMENTS`."""
    starts, ends = np.array([(word.start, word.end) for word in words]).T
    if alignment == "jittered":
        shift = random.normal(0, random.uniform(0.015, 0.05), len(words) + 1)
        # Some words end early, which opens gaps in running speech.
        early = random.exponential(0.03, len(words)) * (random.random(len(words)) < 0.2)
        starts, ends = starts + shift[:-1], ends + shift[1:] - early
    elif alignment == "rounded":
        step = random.choice([0.02, 0.04, 0.08])
        starts, ends = np.round(starts / step) * step, np.round(ends / step) * step
    elif alignment == "pause in next word":
        starts[1:] = ends[:-1]
    elif alignment == "pause in last word":
        ends[:-1] = starts[1:]
    timed: list[Segment] = []
    for word, start, end in zip(words, starts.tolist(), ends.tolist(), strict=True):
        start = max(start, timed[-1].end if timed else 0.0)
        timed.append(Segment(start, max(end, start + 0.02), word.label))
    return timed
