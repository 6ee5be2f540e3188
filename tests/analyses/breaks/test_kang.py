import numpy as np
import pytest
from scipy.stats import norm

from praat_prosody import analyse, train
from praat_prosody.analyses.breaks.kang_lda import (
    KangModel,
    TriTones,
    duration_features,
    expected_index,
    mix,
    published_discriminant,
    syllable_tones,
    tone_parameters,
)
from praat_prosody.formats.models import read_model
from praat_prosody.speech.junctures import WORD_CUES, word_junctures
from synthetic import speech_of, voice

SYLLABLES = [(0.2, 0.3, "a"), (0.3, 0.7, "b"), (0.9, 1.1, "c")]
SPEECH = speech_of(
    voice(lambda t: 100 * 2**t, 1.3, [s[:2] for s in SYLLABLES]),
    syllables=SYLLABLES,
    words=[(0.2, 0.7, "ab"), (0.9, 1.1, "c")],
)


def test_the_duration_ratios_and_the_pause():
    assert duration_features(word_junctures(SPEECH))[0] == pytest.approx([0.25, 0.5, 0.2])


def test_the_cues_are_those_that_models_may_name():
    assert set(word_junctures(SPEECH).cues) == set(WORD_CUES)


def test_tones_are_stretched_to_one_length():
    tones = syllable_tones(SPEECH, word_junctures(SPEECH))
    assert tones.shape == (2, 3, 10)
    # An octave per second over 0.4 s.
    assert tones[0, 1, -1] - tones[0, 1, 0] == pytest.approx(4.8, abs=0.2)


def test_ap_adp_and_addp_of_a_parabola():
    t = np.linspace(0, 1, 10)
    assert tone_parameters(np.array([[1 + 2 * t + 3 * t**2] * 3]))[0] == pytest.approx([3, 5, 6] * 3)


def test_the_published_lda_is_bayes_rule_on_the_papers_tables():
    # Means of the pause over all boundaries, and pooled deviations, worked out from Tables 1 and 2 in a spreadsheet.
    means = [[0.898, 1.094, 0.000602], [0.727, 0.967, 0.002057], [0.609, 0.849, 0.130427], [0.590, 0.776, 0.340816]]
    likelihoods = norm.pdf([0.6, 0.8, 0.09], means, [0.530547, 0.451071, 0.059310]).prod(axis=1) * [
        0.5,
        0.36,
        0.09,
        0.05,
    ]
    found = published_discriminant().probabilities(np.array([[0.6, 0.8, 0.09]]))[0]
    assert found == pytest.approx(likelihoods / likelihoods.sum(), abs=0.005)


def test_tri_tones_give_relative_frequencies_and_back_off_when_unseen():
    counts = np.zeros((8, 8, 8, 4))
    counts[0, 1, 2], counts[5, 5, 5] = [1, 0, 1, 2], [4, 0, 0, 0]
    model = TriTones(np.arange(8.0)[:, None] * np.ones(10), counts)
    seen, unseen = model.probabilities(np.array([[0, 1, 2], [7, 1, 2.2]])[..., None] * np.ones(10), back_off=1e-9)
    assert seen == pytest.approx([0.25, 0, 0.25, 0.5], abs=1e-6)
    assert unseen == pytest.approx(seen, abs=1e-6)
    assert expected_index(seen) == pytest.approx(2.0)


def test_the_weighted_mix():
    assert mix(np.array([1, 0, 0, 0]), np.array([0, 0.5, 0.5, 0]), weight=0.48) == pytest.approx([0.48, 0.26, 0.26, 0])


def test_the_pitch_only_lda_reads_no_durations_and_is_stored_as_such(labelled_corpus, tmp_path):
    train("breaks", labelled_corpus, tmp_path / "m.json", method="kang-pitch", folds=1, jobs=1)
    model = read_model(tmp_path / "m.json", "breaks", KangModel.from_json)
    assert (model.method, model.discriminant.weights.shape) == ("kang-pitch", (4, 9))
    sound = labelled_corpus / "s0_0.wav"
    assert analyse(sound, sound.with_suffix(".TextGrid"), only="breaks", breaks_model=tmp_path / "m.json").methods == {
        "breaks": "kang-pitch"
    }
