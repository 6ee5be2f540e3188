"""The polynomial classifier and the HMMs, against direct computation."""

from itertools import product

import numpy as np
import pytest
from sklearn.preprocessing import PolynomialFeatures

from praat_prosody.analyses.ipo.analysis import load_model
from praat_prosody.analyses.ipo.classifiers import expand
from praat_prosody.analyses.ipo.features import NETWORK_FEATURES, NetworkFeatures, paper_features, regression_slope
from praat_prosody.analyses.ipo.hmm import MovementModels, forward_backward, reestimate, train_models
from praat_prosody.analyses.ipo.options import IpoOptions
from praat_prosody.analyses.ipo.training import fit_polynomial
from synthetic import even_syllables, speech_of, voice

RANDOM = np.random.default_rng(0)


def test_the_expanded_feature_vector():
    assert expand(np.array([[2.0, 3.0]]), 2).tolist() == [[1, 2, 3, 4, 6, 9]]
    features = RANDOM.normal(size=(3, 11))
    assert expand(features, 5).shape == (3, 4368)
    assert expand(features, 5) == pytest.approx(PolynomialFeatures(5).fit_transform(features))


def test_the_eleven_features_of_a_steady_glide():
    assert regression_slope(np.arange(50) * 0.03)[25] == pytest.approx(3)
    features = paper_features(speech_of(voice(lambda t: 100 * 2 ** (t / 4), 4)))
    assert features.shape == (401, 11)
    # 3 semitones per second, all of it in the slowest band.
    assert features[200, :8] == pytest.approx([0, 0, 0, 0, 3, 3, 0, 0], abs=0.1)


def test_the_classifier_is_the_least_squares_solution_however_it_is_cut_into_blocks():
    features = RANDOM.normal(size=(5000, 2))
    classes = (features[:, 0] * features[:, 1] > 0).astype(int)
    classifier = fit_polynomial(features, classes, 2, degree=2)
    terms = classifier.terms(features)
    assert classifier.outputs(features) == pytest.approx(
        terms @ np.linalg.lstsq(terms, np.eye(2)[classes], rcond=None)[0], abs=0.01
    )


def test_forward_backward_equals_a_sum_over_all_paths():
    emissions, staying = RANDOM.uniform(0.1, 1, (5, 1, 3)), np.array([0.3, 0.6, 0.5])
    occupancy = np.zeros((5, 3))
    for moves in (moves for moves in product([0, 1], repeat=4) if sum(moves) == 2):
        states = np.cumsum([0, *moves])
        transitions = np.where(moves, 1 - staying[states[:-1]], staying[states[:-1]]).prod() * (1 - staying[2])
        occupancy[range(5), states] += transitions * emissions[range(5), 0, states].prod()
    found, likelihood = forward_backward(emissions, np.array([5]), staying)
    assert likelihood == pytest.approx(np.log(occupancy[0].sum()))
    assert found[:, 0] == pytest.approx(occupancy / occupancy[0].sum())


def test_baum_welch_raises_the_likelihood_and_builds_short_and_long_variants():
    segments = [np.repeat([[0.9, 0.1], [0.2, 0.8]], length, axis=0) for length in (3, 3, 4, 4, 8, 8, 9, 9)]
    models = train_models([segments], np.ones((1, 1)), np.array([0.5, 0.5]), iterations=0)
    assert (models.last_states - models.first_states + 1).tolist() == [3, 12]
    likelihoods = []
    for _ in range(4):
        models, likelihood = reestimate(models, [segments[:4], segments[4:]])
        likelihoods.append(likelihood)
    assert (np.diff(likelihoods) > 0).all()
    assert models.mixtures[0, 0] > 0.9 > 0.1 > models.mixtures[2, 0]


def test_viterbi_keeps_least_durations_and_obeys_the_bigram():
    bigram = np.array([[0, 1e-9, 1], [0.5, 0, 0.5], [0.5, 0.5, 0]])
    models = MovementModels(
        np.arange(3), np.arange(3) * 3, np.repeat(np.eye(3), 3, 0), np.full(9, 0.5), np.ones(3) / 3, bigram
    )
    posteriors = np.array([[0.8, 0.1, 0.1]] * 4 + [[0.2, 0.7, 0.1]] + [[0.8, 0.1, 0.1]] * 4 + [[0.1, 0.5, 0.4]] * 5)
    assert models.decode(posteriors, use_bigram=False, grammar_weight=1) == [(0, 9, 0), (9, 14, 1)]
    assert models.decode(posteriors, use_bigram=True, grammar_weight=1) == [(0, 9, 0), (9, 14, 2)]
    assert models.decode(posteriors[:2], use_bigram=True, grammar_weight=1) == [(0, 2, 0)]


def test_the_networks_columns_are_named_and_stay_in_their_stored_places():
    syllables = [(0.3, 0.6, "a"), (0.6, 1.1, "b"), (1.1, 1.5, "c")]
    speech = speech_of(voice(lambda t: 100 * 2**t, 1.8, [s[:2] for s in syllables]), syllables=syllables)
    at_900_ms = dict(zip(NETWORK_FEATURES, NetworkFeatures(speech).features(slice(90, 91))[0], strict=True))
    # An octave per second is 2.4 semitones in 20 frames.
    assert at_900_ms["f0_change_at_20"] == pytest.approx(np.arcsinh(2.4 / 2), abs=0.02)
    assert at_900_ms["last_length"] == pytest.approx(np.log(0.5 / 0.2))
    assert at_900_ms["until_pause_far"] == pytest.approx(np.tanh(0.6 / 0.8), abs=0.01)
    landmarks = ("f0_weight_at_-30", "second_last_vowel_onset", "since_pause_near", "pitch_range", "to_lowest_after")
    assert [NETWORK_FEATURES.index(name) for name in landmarks] == [22, 74, 106, 114, 122]


def test_the_papers_polynomial_has_neither_squashing_nor_a_ridge():
    features = np.random.default_rng(1).normal(size=(60, 2))
    classes, terms = (features[:, 0] > features[:, 1] ** 2).astype(int), PolynomialFeatures(3).fit_transform(features)
    exact = terms @ np.linalg.lstsq(terms, np.eye(2)[classes], rcond=None)[0]
    assert fit_polynomial(features, classes, 2, degree=3, plain=True).outputs(features) == pytest.approx(
        exact, abs=1e-6
    )
    assert fit_polynomial(features, classes, 2, degree=3).outputs(features) != pytest.approx(exact, abs=1e-2)


@pytest.mark.parametrize(("count", "variants", "models"), [(16, 4, 4), (12, 4, 3), (16, 1, 1), (3, 2, 1)])
def test_a_label_gets_as_many_duration_variants_as_its_examples_allow(count, variants, models):
    segments = [np.full((4 + length, 2), 0.5) for length in range(count)]
    assert len(train_models([segments], np.ones((1, 1)), np.full(2, 0.5), variants=variants).first_states) == models


def test_passing_over_sure_frames_leaves_the_times_as_they_are():
    speech = speech_of(voice(lambda t: np.interp(t, [2, 2.2, 4, 4.2], [100, 150, 150, 100]), 7, even_syllables(1, 6)))
    model = load_model(IpoOptions())
    posteriors = model.classifier.classify(speech)
    every_frame = model.models.decode(posteriors, use_bigram=True, grammar_weight=model.grammar_weight)
    found = [(round(100 * movement.end + 0.5), movement.label) for movement in model.decode(posteriors, 0.0)]
    assert found == [(stop, model.labels[label]) for _, stop, label in every_frame]
    assert len(found) > 4
