from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from praat_prosody.analyses.ipo.stylisation import close_copy, declination, is_audible, turning_points
from synthetic import even_syllables, speech_of, voice


def test_the_glissando_threshold():
    # 0.32 / 0.2^2 = 8 semitones per second, which is 1.6 semitones in 0.2 s; half that before a pause.
    assert [is_audible(size, 0.2) for size in (1.5, -1.7)] == [False, True]
    assert is_audible(0.9, 0.2, before_pause=True)


def test_the_standard_declination():
    assert [declination(4), declination(10)] == pytest.approx([-2, -0.85])


@given(st.lists(st.integers(0, 40), min_size=2, max_size=9))
def test_no_fewer_lines_stay_within_the_tolerance(values):
    times, values = np.arange(len(values)) / 100, np.array(values) / 10

    def fits(points):
        return np.abs(np.interp(times, times[points], values[points]) - values).max() <= 1.003

    points = turning_points(times, values, np.ones(len(times)), np.full(len(times), 1.003))
    assert fits(points)
    fewer = (inner for count in range(len(points) - 2) for inner in combinations(range(1, len(times) - 1), count))
    assert not any(fits([0, *inner, len(times) - 1]) for inner in fewer)


def test_a_hat_pattern_has_its_four_corners_and_a_pause_ends_the_lines():
    corners, hertz = [0.3, 0.8, 1.0, 1.6, 1.8, 2.3], [120, 116, 180, 172, 110, 106]
    samples = voice(lambda t: np.interp(t, corners, hertz), 3.4, [*even_syllables(0.3, 2.3), *even_syllables(2.7, 3.1)])
    hat, tail = close_copy(speech_of(samples))
    assert hat.times == pytest.approx(corners, abs=0.03)
    assert 2 ** (hat.semitones / 12) == pytest.approx(hertz, rel=0.02)
    assert len(tail.times) == 2
