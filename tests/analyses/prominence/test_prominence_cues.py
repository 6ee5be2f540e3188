"""Stored models name their cues, so each must keep its direction and its scale."""

import numpy as np
from pytest import approx

from praat_prosody.analyses.prominence.accent_network import AccentScores
from praat_prosody.analyses.prominence.cues import prominence_cues, standing_out_cues
from praat_prosody.analyses.prominence.units import accent_place, units_of
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.junctures import SyllableTrack
from synthetic import speech_of, voice

# Nine even syllables. The middle one is 4 semitones higher and 8 dB louder than the others.
EDGES, IS_PEAK = 0.2 * np.arange(10), np.arange(9) == 4
TRACK = SyllableTrack(EDGES[:-1], EDGES[1:], 80 + 4.0 * IS_PEAK, -10 + 8.0 * IS_PEAK)


def cues_of(syllables_per_word):
    edges = EDGES[::syllables_per_word]
    return standing_out_cues(TRACK, list(map(Segment, edges[:-1], edges[1:])), [""] * (len(edges) - 1))


def undecided(speech):
    """A listener to whom all frames sound alike."""
    return AccentScores(np.zeros((len(speech.times), 2)))


def test_a_high_syllable_stands_over_its_neighbours_and_they_under_it():
    # The peak is one of each neighbour's four neighbours. F0 cues are compressed by the inverse hyperbolic sine.
    assert np.sinh(cues_of(1)["f0_over_neighbours"])[1:-1] == approx([0, -1, -1, 4, -1, -1, 0])


def test_f0_steps_up_into_a_high_syllable_and_down_out_of_it():
    cues = cues_of(1)
    assert np.sinh(cues["f0_step_up"][3:6]) == approx([0, 4, -4])
    assert np.sinh(cues["f0_step_down"][3:6]) == approx([-4, 4, 0])


def test_a_loud_syllable_stands_out_in_units_of_four_decibels():
    cues = cues_of(1)
    assert cues["energy_over_neighbours"][3:6] == approx([-0.5, 2, -0.5])
    assert cues["energy"][3:6] == approx([0, 2, 0])


def test_a_word_stands_out_as_far_as_its_strongest_syllable():
    assert cues_of(3)["energy"] == approx([0, 2, 0])


def test_a_pause_is_after_one_word_and_before_the_next():
    spans = [(0.3, 0.6), (0.6, 0.9), (1.4, 1.7), (1.7, 2.0)]
    speech = speech_of(voice(lambda t: 120 - 5 * t, 2.3, spans), words=[(*span, "ma") for span in spans])
    cues = prominence_cues(speech, undecided(speech), units_of(speech), [""] * 4)
    assert (cues["before_pause"].tolist(), cues["after_pause"].tolist()) == ([0, 1, 0, 1], [1, 0, 1, 0])


def test_where_the_sound_leaves_it_open_the_accent_is_in_the_middle_of_the_stressed_vowel():
    phones = [(0.3, 0.4, "M"), (0.4, 0.5, "AH0"), (0.5, 0.6, "N"), (0.6, 0.8, "AA1")]
    samples = voice(lambda t: 120 - 5 * t, 1.1, [(0.3, 0.5), (0.5, 0.8)])
    speech = speech_of(samples, words=[(0.3, 0.8, "mana")], phones=phones)
    place = accent_place(units_of(speech)[0], speech, undecided(speech))
    assert (place.number, place.time) == (2, approx(0.7))
