"""Logistic regression that starts from another model's scores, which scikit-learn's cannot."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from ..arrays import FloatArray, IntArray

# The bias is free to follow the shares of the classes.
_BIAS_SPREAD = 5.0


def fit_logistic(features: FloatArray, classes: IntArray, scores: FloatArray, spread: float) -> FloatArray:
    """The weights that best correct the log `scores` (examples, classes), as (features + 1, classes), the bias last.

    Before any example is seen, each weight is expected to be 0, with the standard deviation `spread`.
    """
    inputs = np.column_stack([features, np.ones(len(features))])
    truth = np.eye(scores.shape[1])[classes]
    precision = np.append(np.full(features.shape[1], spread**-2), _BIAS_SPREAD**-2)[:, None]

    def loss_and_gradient(flat: FloatArray) -> tuple[float, FloatArray]:
        weights = flat.reshape(inputs.shape[1], -1)
        log_probabilities = log_softmax(scores + inputs @ weights, axis=1)
        loss = np.sum(precision * weights**2) / 2 - np.sum(truth * log_probabilities)
        gradient = precision * weights + inputs.T @ (np.exp(log_probabilities) - truth)
        return float(loss), gradient.ravel()

    start = np.zeros(inputs.shape[1] * scores.shape[1])
    return minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B").x.reshape(inputs.shape[1], -1)
