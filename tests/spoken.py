"""Synthetic speech with a known text and known word times, from the synthesiser inside Praat."""

import functools
from typing import NamedTuple

import numpy as np
import parselmouth
import soxr
from parselmouth.praat import call

from praat_prosody.formats.tiers import Mark
from synthetic import RATE, sound_of

AUSTEN = "Unless to be rather cold hearted, and rather selfish, is to be ill disposed."
STORY = (
    "The old sailor painted his little boat before winter came.",
    "Seven children watched him quietly from behind a stone wall.",
    "Nobody knew where she had found such beautiful yellow flowers.",
    "Their village shop sells fresh bread and cheese every morning.",
    "A heavy storm broke several windows during last night.",
    "My brother plays chess against our neighbour each Sunday.",
    "Please bring some paper, scissors and glue to school tomorrow.",
    "Many travellers crossed those mountains without any map.",
    "Her garden looks especially lovely after spring rain.",
    "Students often forget which questions matter most.",
    "This engine makes strange noises whenever it gets cold.",
    "We should visit grandmother while strawberries are ripe.",
    "Both teachers agreed that music helps young people think.",
    "Foxes usually hunt small animals just before sunrise.",
    "Your letter arrived safely three weeks later than promised.",
    "Dark coffee keeps tired doctors awake through long shifts.",
)


class Spoken(NamedTuple):
    samples: np.ndarray
    words: list[Mark]
    spans: list[Mark]  # of the sentences

    @property
    def sound(self):
        return sound_of(self.samples)

    @property
    def duration(self):
        return len(self.samples) / RATE


@functools.cache
def _sentence(text, language, voice):
    grid, sound = sorted(
        call(call("Create SpeechSynthesizer", language, voice), "To Sound", text, "yes"),
        key=lambda made: isinstance(made, parselmouth.Sound),
    )
    words = [
        (float(w.start_time), float(w.end_time), w.text.strip(".,")) for w in grid.to_tgt().get_tier_by_name("word")
    ]
    return soxr.resample(sound.values[0], sound.sampling_frequency, RATE), words


def spoken(*sentences, pause=0.4, language="English (America)", voice="Male1"):
    """The sentences with `pause` seconds before, between and after them."""
    silence, words, spans = np.zeros(round(pause * RATE)), [], []
    parts = [silence]
    for text in sentences:
        start, (samples, item) = sum(map(len, parts)) / RATE, _sentence(text, language, voice)
        words += [Mark(start + a, start + b, word) for a, b, word in item]
        spans.append(Mark(start, start + len(samples) / RATE, text))
        parts += [samples, silence]
    samples = np.concatenate(parts)
    return Spoken(0.5 * samples + np.random.default_rng(0).normal(0, 3e-4, len(samples)), words, spans)


def worst_start(rows, words):
    """The largest error of a word's start. The words must be the same."""
    assert [row["word"] for row in rows] == [word.text for word in words]
    return max(abs(row["start"] - word.start) for row, word in zip(rows, words, strict=True))
