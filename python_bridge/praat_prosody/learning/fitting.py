"""Fitting boosted trees and small networks with scikit-learn. Only training imports this."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from ..arrays import BoolArray, FloatArray, IntArray
from ..errors import ModelError
from ..speech.junctures import FRAME_CUES, Cues
from .networks import Network
from .trees import Trees

# Monotonic constraints from phonetics: as one of these cues grows, the probability of a break never falls (1), or
# never rises (-1).
DIRECTIONS = {
    **dict.fromkeys(("pause", "length_last", "length_last_two", "length_step_in", "word_stretch", "rhyme_length"), 1),
    **dict.fromkeys(("vowel_spacing", "vowel_gap", "weak_time", "silent_time", "f0_break_size", "f0_jump"), 1),
    **{name: 1 for name in FRAME_CUES if name.endswith("_excess") or name == "still_time"},
    **dict.fromkeys(("heard_pause_time", "heard_pause_peak", "creak_before", "whisper_log_odds"), 1),
    **dict.fromkeys(("length_step_over", "deepest_silence"), -1),
}


def stack_cues(parts: Sequence[Cues], names: Sequence[str]) -> Cues:
    """The cues of many recordings as one set; a cue that a recording lacks is NaN."""
    missing = [np.full(len(next(iter(part.values()))), np.nan) for part in parts]
    return {n: np.concatenate([part.get(n, none) for part, none in zip(parts, missing, strict=True)]) for n in names}


def select_cues(cues: Cues, rows: Any) -> Cues:
    """The cues at these `rows`: a mask, indices or a slice."""
    return {name: values[rows] for name, values in cues.items()}


def fit_trees(
    cues: Cues,
    truth: BoolArray,
    weights: FloatArray | None = None,
    *,
    directions: Mapping[str, int] = DIRECTIONS,
    **settings: Any,
) -> Trees:
    """Boosted trees that give the probability of `truth`. If all examples have one answer, they always give that.

    `cues`, `truth` and `weights` have one value per example. `directions` are the monotonic constraints by cue, and
    `settings` go to scikit-learn's `HistGradientBoostingClassifier`.
    """
    cues = {name: values for name, values in cues.items() if name == "pause" or np.isfinite(values).any()}
    if truth.all() or not truth.any():
        zero = np.zeros(1, int)
        return Trees(("pause",), 30.0 if truth.any() else -30.0, zero, zero - 1, np.zeros(1), zero, zero, zero)
    defaults = {"max_iter": 200, "learning_rate": 0.05, "max_depth": 3, "l2_regularization": 3.0}
    defaults |= {"min_samples_leaf": int(np.clip(len(truth) // 40, 2, 15))}
    classifier = HistGradientBoostingClassifier(
        monotonic_cst=[directions.get(name, 0) for name in cues],
        early_stopping=False,
        random_state=0,
        **defaults | settings,
    )
    matrix = np.column_stack(list(cues.values()))
    trees = export_trees(classifier.fit(matrix, truth, weights), tuple(cues))
    if not np.allclose(trees.probability(cues), classifier.predict_proba(matrix)[:, 1], atol=1e-9):
        raise ModelError("This release of scikit-learn stores trees in a new way. Upgrade praat-prosody.")
    return trees


def export_trees(classifier: HistGradientBoostingClassifier, cues: tuple[str, ...]) -> Trees:
    """A fitted classifier as `Trees`. `cues` are the names of its columns.

    scikit-learn has no public view of these trees, which is why `fit_trees` checks the copy's predictions.
    """
    parts = [predictor.nodes for (predictor,) in classifier._predictors]
    sizes = [len(part) for part in parts]
    roots = np.cumsum([0, *sizes[:-1]])
    nodes = np.concatenate(parts)
    shift = np.repeat(roots, sizes)  # from a node's number in its tree to its number in the joined list
    inner = nodes["is_leaf"] == 0
    return Trees(
        cues,
        float(classifier._baseline_prediction.item()),
        roots,
        np.where(inner, nodes["feature_idx"], -1),
        # A split that only sets the missing values apart has an infinite threshold, which JSON cannot hold.
        np.where(inner, np.minimum(nodes["num_threshold"], 1e30), nodes["value"]),
        np.where(inner, nodes["left"] + shift, 0),
        np.where(inner, nodes["right"] + shift, 0),
        nodes["missing_go_to_left"].astype(int),
    )


# With less, the network fits synthetic contours better and natural ones worse.
WEIGHT_DECAY = 0.05


def train_network(features: FloatArray, classes: IntArray, count: int) -> MLPClassifier:
    """A network with two hidden layers, from `features` (examples, inputs) and their `classes`, 0 to `count` - 1.

    The step size falls towards the end of training. A small corpus gets more weight decay.
    """
    network = MLPClassifier(
        (192, 96),
        alpha=float(np.clip(3000 / len(features), WEIGHT_DECAY, 1.0)),
        batch_size=min(256, len(features)),
        random_state=0,
    )
    epochs = int(np.clip(1.2e7 / len(features), 16, 30))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for epoch in range(epochs):
            order = np.random.default_rng(epoch).permutation(len(features))
            network.partial_fit(features[order], classes[order], classes=np.arange(count))
            network._optimizer.learning_rate_init = 2e-3 * (1 - (epoch + 0.7) / epochs)
    return network


def export_network(network: MLPClassifier) -> Network:
    """A fitted network as a `Network`. Four decimals keep the file small, and move no probability by over 0.002."""
    weights, biases = list(network.coefs_), list(network.intercepts_)
    if network.n_outputs_ == 1:  # for two classes, scikit-learn has a single logistic output
        weights[-1], biases[-1] = np.pad(weights[-1], ((0, 0), (1, 0))), np.pad(biases[-1], (1, 0))
    return Network(tuple(w.astype(float).round(4) for w in weights), tuple(b.astype(float).round(4) for b in biases))
