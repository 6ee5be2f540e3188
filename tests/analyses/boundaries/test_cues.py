import numpy as np

from praat_prosody import analyse
from synthetic import EXAMPLE, even_syllables, sound_of, voice


def times(result):
    return [row["time"] for row in result.tables["boundaries"]]


def test_a_lengthened_syllable_with_a_short_pause_and_a_reset_is_the_only_boundary():
    syllables = [*even_syllables(0.3, 1.5), (1.5, 1.85), *even_syllables(1.97, 3.57)]
    sound = sound_of(voice(lambda t: np.interp(t, [0.3, 1.85, 1.97, 3.6], [150, 105, 160, 110]), 4, syllables))
    (time,) = times(analyse(sound, only="boundaries"))
    assert 1.8 < time < 2.0


def test_with_words_a_boundary_is_exactly_at_a_word_end(example_result):
    assert 3.59 in times(example_result)
    assert set(times(example_result)) <= {row["end"] for row in example_result.tables["breaks"][:-1]}


def test_sensitivity_only_adds_weaker_boundaries():
    few, many = (analyse(EXAMPLE, only="boundaries", sensitivity=value) for value in (0.3, 0.97))
    assert set(times(few)) < set(times(many))
    assert all(0.03 <= row["strength"] <= 1 for row in many.tables["boundaries"])
