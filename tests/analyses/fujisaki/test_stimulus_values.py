"""What a continuum's table and notices say, against the model's closed form and the sounds themselves."""

import re

import numpy as np
import pytest
from pytest import approx

from praat_prosody import Commands, analyse
from praat_prosody.analyses.fujisaki.stimuli import _measured, _prevent_clipping
from praat_prosody.formats.pitch import Contour
from synthetic import even_syllables, sound_of, voice

MODEL = Commands(100, phrases=[(0.5, 0.4)], accents=[(1.7, 1.9, 0.3)])
SAMPLES = voice(MODEL.f0, 2.4, even_syllables(0.2, 2.2, 2.0))


@pytest.fixture(scope="module")
def made():
    return analyse(sound_of(SAMPLES), only="fujisaki")


def test_a_shifted_phrase_command_peaks_that_much_later(made):
    """Its response peaks after 1/alpha, at Ap * alpha / e. Alpha is 3."""
    stimuli, peak_times = made.stimuli(phrase=0, shift=[-0.1, 0.1], commands=MODEL), [0.4 + 1 / 3, 0.6 + 1 / 3]
    assert [row["onset"] for row in stimuli.table] == approx([0.4, 0.6])
    assert [row["peak_time"] for row in stimuli.table] == approx(peak_times, abs=0.01)
    assert [row["peak_hz"] for row in stimuli.table] == approx([100 * np.exp(0.4 * 3 / np.e)] * 2, abs=0.1)
    pitches = [sound.to_pitch(0.005, 60, 400) for sound in stimuli.sounds]
    assert [pitch.xs()[np.argmax(pitch.selected_array["frequency"])] for pitch in pitches] == approx(
        peak_times, abs=0.03
    )


def test_a_shifted_accent_command_keeps_its_length(made):
    (row,) = made.stimuli(accent=0, shift=[-0.2], commands=MODEL).table
    assert (row["onset"], row["offset"]) == approx((1.5, 1.7))


@pytest.mark.parametrize("semitones", [-2, 3])
def test_the_error_of_a_sound_that_is_out_of_tune_is_in_semitones(semitones):
    times, hertz = np.arange(0.1, 0.9, 0.01), 150 * 2 ** (semitones / 12)
    asked = Contour(times, np.full(len(times), 150.0))
    _, peak_hz, measured_hz, error = _measured(sound_of(voice(lambda t: hertz, 1.0)), asked, times > 0, 0.2, 0.8)
    assert (peak_hz, measured_hz, error) == approx((150, hertz, abs(semitones)), rel=0.005)


def test_loud_stimuli_are_all_made_softer_by_the_decibels_that_the_notice_gives(made):
    varied = {"accent": 0, "amplitude": [-0.4, 0.6], "commands": MODEL}
    soft, loud = made.stimuli(**varied), analyse(sound_of(8 * SAMPLES), only="fujisaki").stimuli(**varied)
    eightfold = 18.06
    lost = [eightfold + a.get_intensity() - b.get_intensity() for a, b in zip(soft.sounds, loud.sounds, strict=True)]
    assert lost[0] == approx(lost[1], abs=0.01)
    assert float(re.search(r"([\d.]+) dB softer", loud.notices[0])[1]) == approx(lost[0], abs=0.06)


def test_a_soft_stimulus_is_turned_down_as_much_as_the_one_that_would_clip():
    sounds = [sound_of(np.array([0.0, peak, 0.0])) for peak in (2.0, 0.5)]
    _prevent_clipping(sounds)
    assert [sound.values.max() for sound in sounds] == approx([0.99, 0.99 / 4])
