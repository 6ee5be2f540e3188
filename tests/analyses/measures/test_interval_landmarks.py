"""Times, falls, vowels and gaps within an interval, on made sounds and tracks whose values are known."""

import numpy as np
import pytest
from pytest import approx

from praat_prosody import analyse
from praat_prosody.analyses.measures.intervals import contour_table
from praat_prosody.analyses.measures.mean_contours import mean_contour_table
from praat_prosody.analyses.measures.pitch import ReliablePitch
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Segment
from synthetic import grid_of, sound_of, voice

# In semitones above 100 Hz. The word rises to 5 at 0.65 s, falls by 40 a second to -3 at 0.85 s, and rises again.
CORNERS = ([0.4, 0.65, 0.85, 1.3], [0, 5, -3, 1])


def word_row(short_vowel, long_vowel):
    phones = [(0.5, 0.6, "M"), (0.6, 0.8, short_vowel), (0.8, 0.9, "N"), (0.9, 1.3, long_vowel)]
    sound = sound_of(voice(lambda t: 100 * 2 ** (np.interp(t, *CORNERS) / 12), 1.8, [(0.3, 1.5)]))
    grid = to_parselmouth(grid_of(1.8, words=[(0.5, 1.3, "meno")], phones=phones))
    (row,) = analyse(sound, grid, only="measures").tables["intervals"]
    return row


@pytest.fixture(scope="module")
def row():
    return word_row("IY1", "OW0")


def test_the_stressed_vowel_is_measured_though_another_is_longer(row):
    assert (row["vowel_start"], row["vowel_end"]) == approx((0.6, 0.8))
    assert row["peak_in_vowel"] == approx(0.25, abs=0.1)


def test_with_no_marks_of_stress_the_longest_vowel_is_measured():
    row = word_row("IY", "OW")
    assert (row["vowel_start"], row["vowel_end"]) == approx((0.9, 1.3))


def test_a_fall_has_a_negative_velocity_and_the_excursion_runs_from_the_valley(row):
    assert row["peak_velocity"] == approx(-40, abs=2)
    assert row["excursion_st"] == approx(8, abs=0.5)


def test_the_peak_the_valley_and_the_final_f0_each_have_their_time(row):
    assert (row["peak_time"], row["min_time"], row["final_time"]) == approx((0.65, 0.85, 1.28), abs=0.021)


@pytest.mark.parametrize(("pauses", "in_the_gap"), [((), 200), ((Segment(0.41, 0.59),), None)])
def test_f0_is_interpolated_in_semitones_across_a_consonant_but_not_across_a_pause(pauses, in_the_gap):
    times = np.append(np.linspace(0.2, 0.4, 21), np.linspace(0.6, 0.8, 21))
    pitch = ReliablePitch(times, np.where(times < 0.5, 100.0, 400.0), np.ones(len(times)), pauses)
    points = contour_table("words", [(1, Segment(0.2, 0.8, "apa"))], pitch, 100.0, 3).records()
    assert [point["f0_hz"] for point in points] == approx([100, in_the_gap, 400])
    assert [point["is_measured"] for point in points] == [1, 0, 1]


def test_a_mean_contour_averages_the_intervals_that_have_an_f0():
    values = [(0, 100), (0, 100), (12, 200), (None, None)]
    points = [{"label": "a", "position": 0.5, "point": 1, "f0_st": st, "f0_hz": hertz} for st, hertz in values]
    mean = mean_contour_table(points, lambda point: "Ann").records()[0]
    assert (mean["intervals"], mean["n"]) == (4, 3)
    assert (mean["mean_st"], mean["sd_st"], mean["mean_hz"]) == approx((4, np.sqrt(48), 400 / 3))


def test_a_word_has_both_velocities_and_no_peak_velocity_if_chance_would_decide_its_sign(row):
    assert (row["rise_velocity"], row["fall_velocity"]) == approx((20, -40), abs=2)
    hat = voice(lambda t: 100 * 2 ** (np.interp(t, [0.6, 0.8, 1.0], [0, 6, 0]) / 12), 1.8, [(0.3, 1.5)])
    grid = to_parselmouth(grid_of(1.8, words=[(0.5, 1.3, "ma")]))
    (tied,) = analyse(sound_of(hat), grid, only="measures").tables["intervals"]
    assert (tied["rise_velocity"], tied["fall_velocity"]) == approx((30, -30), abs=2)
    assert tied["peak_velocity"] is None
