"""The table of movements, for a given tier on a contour of straight lines."""

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import even_syllables, grid_of, sound_of, voice

SYLLABLES = even_syllables(0.3, 2.7, 0.3)
PHONES = [phone for a, b in SYLLABLES for phone in ((a, a + 0.08, "m"), (a + 0.08, b, "a"))]
MOVEMENTS = [(0, 0.3, "P"), (0.62, 0.82, "b"), (1.1, 1.5, "3"), (1.88, 2.08, "d"), (2.3, 2.68, "3"), (2.7, 3, "P")]


@pytest.fixture(scope="module")
def rows():
    corners, semitones = [0.62, 0.82, 1.1, 1.5, 1.88, 2.08, 2.3, 2.68], [0, 6, 6, 2, 2, 7, 7, 0]
    sound = sound_of(voice(lambda t: 110 * 2 ** (np.interp(t, corners, semitones) / 12), 3, SYLLABLES))
    grid = to_parselmouth(grid_of(3, phones=PHONES, ipo=MOVEMENTS))
    return analyse(sound, grid, only="ipo", existing_tiers="keep").tables["movements"]


def test_sizes_and_slopes_are_negative_for_falls(rows):
    assert [row["size_semitones"] for row in rows] == pytest.approx([6, -4, 5, -7], abs=0.6)
    assert [row["slope_semitones_per_s"] for row in rows] == pytest.approx([30, -10, 25, -7 / 0.38], rel=0.12)


def test_the_same_fall_connects_inside_a_phrase_and_marks_the_boundary_at_its_end(rows):
    assert [row["function"] for row in rows] == ["accent", "connecting", "accent", "boundary"]


def test_a_movement_is_timed_from_the_vowel_that_its_standard_is_tied_to(rows):
    assert [row["vowel_onset"] for row in rows] == pytest.approx([0.68, 0.98, 1.88, 2.18])
    assert [row["start_delay"] for row in rows] == pytest.approx([-0.06, 0.12, 0, 0.12], abs=1e-6)
