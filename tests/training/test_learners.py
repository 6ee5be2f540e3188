"""What is stored predicts with NumPy as scikit-learn did."""

import json

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import HistGradientBoostingClassifier

from praat_prosody.formats.inventories import read_inventory
from praat_prosody.speech import Segment, Signal, Syllable
from praat_prosody.training.boosting import export_trees
from praat_prosody.training.breaks import fit_discriminant
from praat_prosody.training.ipo import export_network, train_network
from praat_prosody.training.shipped.melodies import Melody, Style
from praat_prosody.training.shipped.splicing import shorten_pauses
from praat_prosody.trees import Trees
from synthetic import RATE, even_syllables

RANDOM = np.random.default_rng(0)
SEEN, UNSEEN = RANDOM.normal(size=(2, 400, 3))


def test_stored_trees_predict_as_scikit_learn_also_with_missing_cues():
    seen, unseen = (np.where(RANDOM.random(x.shape) < 0.1, np.nan, x) for x in (SEEN, UNSEEN))
    classifier = HistGradientBoostingClassifier(max_iter=30).fit(seen, (SEEN[:, 0] > SEEN[:, 1]) | np.isnan(seen[:, 2]))
    trees = Trees.from_json(json.loads(json.dumps(export_trees(classifier, ("a", "b", "c")).to_json())), "abc")
    assert trees.probability(dict(zip("abc", unseen.T, strict=True))) == pytest.approx(
        classifier.predict_proba(unseen)[:, 1]
    )


@pytest.mark.parametrize("present", [[0, 1, 2, 3], [0, 2, 3], [0, 3]])
def test_the_stored_lda_predicts_as_scikit_learn_also_with_levels_missing(present):
    levels = np.array(present)[np.argmax(np.c_[SEEN, -SEEN.sum(1)][:, : len(present)], axis=1)]
    found = fit_discriminant(SEEN, levels).probabilities(UNSEEN)
    assert found[:, present] == pytest.approx(LinearDiscriminantAnalysis().fit(SEEN, levels).predict_proba(UNSEEN))


@pytest.mark.parametrize("count", [2, 3])
def test_the_stored_network_predicts_as_scikit_learn(count):
    network = train_network(SEEN, np.argmax(SEEN[:, :count], axis=1), count)
    assert export_network(network).posteriors(UNSEEN) == pytest.approx(network.predict_proba(UNSEEN), abs=2e-3)


def test_spliced_labels_stay_on_their_samples():
    signal = Signal(np.arange(6 * RATE, dtype=float))
    spliced = shorten_pauses(signal, [Segment(1, 1.5), Segment(2, 2.5), Segment(3, 3.5)], np.random.default_rng(2))
    (word,) = spliced.moved([Segment(4, 5, "w")])
    assert word.start < 3.6
    assert spliced.signal.samples[round(word.start * RATE)] == pytest.approx(4 * RATE, abs=3)


@pytest.mark.parametrize("seed", range(10))
def test_generated_movements_follow_each_other_in_the_inventorys_directions(seed):
    random, inventory = np.random.default_rng(seed), read_inventory("german")
    syllables = [Syllable(a, b, a + 0.06, b, b, i % 3 == 1) for i, (a, b) in enumerate(even_syllables(0, 4))]
    melody = Melody(inventory, Style.draw(random), random)
    melody.compose(Segment(0, 4), syllables, runs_on=False)
    edges = [t for move, _ in melody.moves for t in (move.start, move.end)]
    assert edges == sorted(edges) != []
    assert all(size * inventory.get(move.label).size > 0 for move, size in melody.moves)
