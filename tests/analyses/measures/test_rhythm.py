"""Rhythm and phrases of made speech whose durations are known."""

import pytest
from pytest import approx

from correcting import dialogue
from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import even_syllables, grid_of, sound_of, voice

# Four syllables of 0.2 s, a pause, and four of 0.4 s. Their vowels last 0.05 and 0.15 s in turn.
SYLLABLES = [*even_syllables(0.3, 1.1), *even_syllables(1.6, 3.2, 0.4)]
PHONES = [
    phone
    for (start, end), vowel in zip(SYLLABLES, [0.05, 0.15] * 4, strict=True)
    for phone in [(start, end - vowel, "m"), (end - vowel, end, "a")]
]


@pytest.fixture(scope="module")
def speaker():
    sound, grid = sound_of(voice(lambda t: 120 - t, 3.5, SYLLABLES)), to_parselmouth(grid_of(3.5, phones=PHONES))
    return analyse(sound, grid, only="measures").tables["speakers"][0]


def test_syllables_on_either_side_of_a_pause_are_no_pair(speaker):
    assert speaker["npvi_syllables"] == approx(0, abs=1e-6)


def test_vowels_have_their_own_variability(speaker):
    assert speaker["npvi_vowels"] == approx(100 * (0.15 - 0.05) / 0.1)


def test_the_voiced_time_is_that_of_the_syllables(speaker):
    assert speaker["voiced_time"] == approx(0.8 + 1.6, abs=0.15)


def test_another_speakers_turn_ends_a_phrase_though_no_boundary_is_marked():
    voices, tiers = dialogue({"Ann": [(0.3, 1.5), (3.3, 4.1)], "Bob": [(1.8, 3.0)]})
    grid = to_parselmouth(grid_of(7.2, **tiers, **{"phrase-boundary": [(0.7, "1")]}))
    (ann,) = analyse(sound_of(sum(voices) / 2), grid, only="measures", speaker="Ann").tables["speakers"]
    assert (ann["phrases"], ann["phrase_mean"]) == (3, approx((1.2 + 0.8) / 3, abs=0.03))
