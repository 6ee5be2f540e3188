"""Kang et al.'s two predictors, and the weight between them."""

import numpy as np
import pytest

from praat_prosody.analyses.breaks.kang_lda import Discriminant, KangModel, TriTones, syllable_tones
from praat_prosody.analyses.breaks.training import BreakExample, fit_kang
from praat_prosody.speech.junctures import Junctures, word_junctures
from synthetic import even_syllables, speech_of, voice

LEVEL_TONES = np.arange(8.0)[:, None] * np.ones(10)


def junctures_of(step_in, step_over, pause):
    times = np.arange(len(pause), dtype=float)
    cues = {"length_step_in": step_in, "length_step_over": step_over, "pause": pause}
    return Junctures(times, times, np.arange(len(pause)), cues)


def corpus(seed, count, *, pause_step=0.0, telling_tone=None):
    """Four equally likely levels and random cues, but for the mean pause or one of the three tones."""
    random = np.random.default_rng(seed)
    levels, codewords = random.integers(4, size=count), random.integers(8, size=(count, 3))
    if telling_tone is not None:
        codewords[:, telling_tone] = 2 * levels
    pause = random.normal(0.3 + pause_step * levels, 0.05)
    return BreakExample(junctures_of(*random.normal(0, 0.2, (2, count)), pause), LEVEL_TONES[codewords], levels)


def accuracy(model, example):
    return np.mean(model.levels(model.probabilities(example.junctures, example.tones)) == example.levels)


def test_the_posterior_is_the_weighted_sum_of_both_predictors_also_once_stored():
    counts = np.zeros((8, 8, 8, 4))
    counts[0, 1, 2] = [0, 0, 100, 300]
    durations = Discriminant(np.zeros((4, 3)), np.log([0.4, 0.3, 0.2, 0.1]))
    model = KangModel(durations, TriTones(LEVEL_TONES, counts), weight=0.2)
    for one in (model, KangModel.from_json(model.to_json())):
        (found,) = one.probabilities(junctures_of(*np.zeros((3, 1))), LEVEL_TONES[np.array([[0, 1, 2]])])
        # 0.2 * (0.4, 0.3, 0.2, 0.1) + 0.8 * (0, 0, 0.25, 0.75)
        assert found == pytest.approx([0.08, 0.06, 0.24, 0.62])


def test_levels_that_only_the_boundary_tone_tells_are_learned():
    model = fit_kang([corpus(0, 200, telling_tone=1)])
    assert accuracy(model, corpus(1, 500, telling_tone=1)) > 0.95


def test_levels_that_only_the_next_syllables_tone_tells_are_learned():
    model = fit_kang([corpus(0, 400, telling_tone=2)])
    assert accuracy(model, corpus(1, 500, telling_tone=2)) > 0.9


def test_tones_that_only_fit_the_training_data_get_little_weight():
    model = fit_kang([corpus(0, 300, pause_step=0.07)])
    # Means 1.4 deviations apart allow at best 1 - 1.5 * Phi(-0.7) = 0.637.
    assert model.weight > 0.5
    assert accuracy(model, corpus(1, 4000, pause_step=0.07)) == pytest.approx(0.637, abs=0.04)


def test_a_tri_tone_with_new_neighbours_backs_off_to_its_boundary_tone():
    counts = np.zeros((8, 8, 8, 4))
    counts[0, 1, 2], counts[3, 4, 5] = [0, 0, 1, 3], [4, 0, 0, 0]
    (found,) = TriTones(LEVEL_TONES, counts).probabilities(LEVEL_TONES[np.array([[3, 1, 5]])], back_off=1e-9)
    assert found == pytest.approx([0, 0, 0.25, 0.75], abs=1e-6)


@pytest.mark.parametrize("hertz", [90, 220])
def test_tones_count_from_the_speakers_own_median(hertz):
    syllables = even_syllables(0.2, 1.7, 0.3)
    samples = voice(lambda t: hertz * 2 ** (np.interp(t, [0.78, 0.82, 1.08, 1.12], [0, 4, 4, 0]) / 12), 2, syllables)
    speech = speech_of(samples, syllables=[(*s, "ma") for s in syllables], words=[(0.2, 1.1, "a"), (1.1, 1.7, "b")])
    assert syllable_tones(speech, word_junctures(speech))[0, :, 5] == pytest.approx([0, 4, 0], abs=0.2)
