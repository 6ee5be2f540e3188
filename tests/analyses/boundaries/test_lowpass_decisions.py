"""Which of Sakurai & Hirose's events become boundaries, where, and how strong."""

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import even_syllables, grid_of, sound_of, voice


def boundaries(log_f0, stretches=((0.3, 4.7),), words=None, method="lowpass", **options):
    syllables = [syllable for stretch in stretches for syllable in even_syllables(*stretch)]
    sound = sound_of(voice(lambda t: np.exp(log_f0(t)), 5, syllables))
    grid = to_parselmouth(grid_of(5, words=[(*word, "w") for word in words])) if words else None
    return analyse(sound, grid, only="boundaries", boundaries_method=method, **options).tables["boundaries"]


def times(rows):
    return [row["time"] for row in rows]


def two_rises(t):
    """Steady rises of ln F0 by 0.005 and by 0.01 per frame, on either side of the paper's threshold of 0.007."""
    return np.log(100) + np.interp(t, [1.0, 1.6, 2.6, 3.2, 3.8, 4.7], [0, 0.3, 0, 0, 0.6, 0.3])


@pytest.mark.parametrize(("sensitivity", "rises"), [(0.0, []), (0.5, [3.2]), (1.0, [1.0, 3.2])])
def test_a_higher_sensitivity_finds_gentler_rises(sensitivity, rises):
    assert times(boundaries(two_rises, sensitivity=sensitivity)) == pytest.approx(rises, abs=0.15)


def test_a_rise_twice_as_steep_is_twice_as_strong():
    gentle, steep = boundaries(two_rises, sensitivity=1.0)
    assert steep["strength"] / gentle["strength"] == pytest.approx(2, rel=0.1)


def test_equation_1_takes_back_the_head_start_of_a_large_command():
    """The boundary is at 2.5 s, with its commands placed as in the paper's section 2.3."""
    phrases = (PhraseCommand(0.0, 0.3), PhraseCommand(2.42, 0.6))
    commands = CommandSet(80, phrases, (AccentCommand(2.56, 3.0, 0.5),))
    assert times(boundaries(commands.log_f0)) == pytest.approx([2.5], abs=0.05)


def test_a_boundary_moves_to_the_nearest_word_end():
    assert times(boundaries(two_rises, words=[(0.3, 2.0), (2.0, 3.45), (3.45, 4.7)])) == [3.45]


@pytest.mark.parametrize("method", ["lowpass", "lowpass-abs"])
def test_a_breath_is_a_boundary_even_with_no_reset(method):
    (row,) = boundaries(lambda t: np.log(130) - 0.05 * t, [(0.3, 1.9), (3.1, 4.7)], method=method)
    assert (row["time"], row["strength"]) == pytest.approx((1.9, 1), abs=0.05)


def test_the_reset_across_a_breath_is_no_second_boundary():
    found = boundaries(lambda t: np.log(100) + 0.7 * (t > 2.4), [(0.3, 2.1), (2.7, 4.7)])
    assert times(found) == pytest.approx([2.1], abs=0.05)


def test_only_the_checked_method_rejects_the_rise_of_an_accent():
    commands = CommandSet(100, (PhraseCommand(0.1, 0.4), PhraseCommand(3.12, 0.5)), (AccentCommand(1.7, 2.1, 0.6),))
    assert times(boundaries(commands.log_f0)) == pytest.approx([1.7, 3.2], abs=0.2)
    assert times(boundaries(commands.log_f0, method="lowpass-abs")) == pytest.approx([3.2], abs=0.2)
