"""What is stored predicts with NumPy as scikit-learn did."""

import json

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import HistGradientBoostingClassifier

from praat_prosody.analyses.breaks.training import fit_discriminant
from praat_prosody.learning.fitting import export_network, export_trees, train_network
from praat_prosody.learning.trees import Trees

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
