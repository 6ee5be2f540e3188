"""The close copy's tolerance, the glides that count, and the standardised contour."""

import numpy as np
import pytest
from parselmouth.praat import call

from praat_prosody import analyse
from praat_prosody.analyses.ipo.inventory import Movement, read_inventory
from praat_prosody.analyses.ipo.matching import audible_glides
from praat_prosody.analyses.ipo.stylisation import Lines, standardised_contour
from synthetic import even_syllables, sound_of, speech_of, voice


@pytest.mark.parametrize(("tolerance", "points"), [(1.0, 3), (4.0, 2)])
def test_a_peak_of_three_semitones_is_copied_unless_the_tolerance_is_wider(tolerance, points):
    samples = voice(lambda t: 120 * 2 ** (np.interp(t, [0.3, 1.0, 1.7], [0, 3, 0]) / 12), 2, even_syllables(0.3, 1.7))
    result = analyse(sound_of(samples), only="ipo", ipo_method="stylisation", close_copy_tolerance=tolerance)
    assert call(result.pitch_tier("close-copy"), "Get number of points") == points


@pytest.mark.parametrize(
    ("duration", "level_after", "heard"), [(0.08, 1.0, False), (0.16, 1.0, True), (0.08, 0.02, True)]
)
def test_a_rise_of_three_semitones_must_last_long_enough_to_be_heard(duration, level_after, heard):
    # 0.32 / T semitones are needed: 4 in 0.08 s and 2 in 0.16 s; half as many before a pause.
    lines = Lines(np.cumsum([0, 1, duration, level_after]), np.array([80.0, 80, 83, 83]))
    assert [glide.size for glide in audible_glides(lines)] == ([3] if heard else [])


def test_the_standardised_contour_has_the_inventorys_sizes_on_the_declination_line():
    speech = speech_of(voice(lambda t: 128, 3.1, even_syllables(0.3, 2.8, 0.25)), words=[(0.3, 2.8, "w")])
    movements = [Movement(0.9, 1.1, "b"), Movement(1.9, 2.1, "1")]
    (lines,) = standardised_contour(movements, speech, read_inventory("german"))

    assert lines.times == pytest.approx([0.3, 0.9, 1.1, 1.9, 2.1, 2.8])
    # Table 1 gives both movements 7.5 semitones, and 2.5 s of speech decline by 11 / (2.5 + 1.5) per second.
    expected = np.array([0, 0, 7.5, 7.5, 0, 0]) - 2.75 * (lines.times - 0.3)
    assert lines.semitones - lines.semitones[0] == pytest.approx(expected)
    # 128 Hz is 84 semitones re 1 Hz.
    assert np.interp(np.linspace(0.3, 2.8, 250), lines.times, lines.semitones).mean() == pytest.approx(84, abs=0.2)
