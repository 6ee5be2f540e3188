"""Fitting a `Network` with scikit-learn."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from ..arrays import FloatArray, IntArray
from .networks import Network

# With less, the network fits synthetic contours better and natural ones worse.
WEIGHT_DECAY = 0.05


def train_network(features: FloatArray, classes: IntArray, count: int) -> MLPClassifier:
    """Two hidden layers, with a step size that falls towards the end. A small corpus gets more weight decay."""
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
    """Four decimals keep the file small, and move no probability by more than 0.002."""
    weights, biases = list(network.coefs_), list(network.intercepts_)
    if network.n_outputs_ == 1:  # for two classes, scikit-learn has a single logistic output
        weights[-1], biases[-1] = np.pad(weights[-1], ((0, 0), (1, 0))), np.pad(biases[-1], (1, 0))
    return Network(tuple(w.astype(float).round(4) for w in weights), tuple(b.astype(float).round(4) for b in biases))
