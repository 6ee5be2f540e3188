"""Learning a movement recogniser from labelled tiers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy.linalg

from ...arrays import FloatArray, IntArray
from ...formats.tiers import Mark
from ...learning.network_fitting import export_network, train_network
from ...speech.units import frame_span
from ..ipo.classifiers import NetworkClassifier, PolynomialClassifier
from ..ipo.recogniser import Recogniser
from .baum_welch import train_models
from .examples import Frames

# Frames overlap, so their likelihoods overstate the evidence; these weigh the grammar against them, by method.
GRAMMAR_WEIGHT = {"network": 9.0, "polynomial": 8.0}
# The ridge penalty per frame of the polynomial's least squares.
RIDGE = 1e-4
MOST_FRAMES = 1_000_000
_BLOCK = 2000


@dataclass(frozen=True)
class IpoExample:
    """One recording's features, and its labels as (first frame, frame past the last, label)."""

    frames: Frames
    segments: tuple[tuple[int, int, str], ...]

    @classmethod
    def of(cls, frames: Frames, marks: Sequence[Mark]) -> "IpoExample":
        inside = [mark for mark in marks if mark.end > frames.times[0] and mark.start < frames.times[-1]]
        spans = [(frame_span(frames.times, mark.start, mark.end), mark.text) for mark in inside]
        return cls(frames, tuple((span.start, span.stop, label) for span, label in spans))


def fit_polynomial(features: FloatArray, classes: IntArray, count: int, *, degree: int) -> PolynomialClassifier:
    """Section 3.2: least squares against the ideal 0-or-1 outputs.

    The normal equations are summed block by block, so memory depends on the number of terms and not of frames.
    """
    blank = PolynomialClassifier(features.mean(axis=0), features.std(axis=0) + 1e-6, degree, np.zeros((0, count)))
    size = blank.terms(features[:1]).shape[1]
    moments, targets = np.zeros((size, size)), np.zeros((size, count))
    for at in range(0, len(features), _BLOCK):
        terms = blank.terms(features[at : at + _BLOCK])
        moments += terms.T @ terms
        targets += terms.T @ np.eye(count)[classes[at : at + _BLOCK]]
    moments[np.diag_indices(size)] += RIDGE * len(features) + 0.1
    coefficients = scipy.linalg.solve(moments, targets, assume_a="pos", overwrite_a=True)
    return PolynomialClassifier(blank.centre, blank.scale, degree, coefficients.round(6))


def count_bigram(examples: Sequence[IpoExample], labels: Sequence[str]) -> FloatArray:
    counts = np.full((len(labels), len(labels)), 0.2) - 0.199 * np.eye(len(labels))
    for example in examples:
        for (_, _, first), (_, _, second) in pairwise(example.segments):
            counts[labels.index(first), labels.index(second)] += 1
    return counts / counts.sum(axis=1, keepdims=True)


def fit_recogniser(examples: Sequence[IpoExample], method: str, *, degree: int = 3) -> Recogniser:
    labels = sorted({label for example in examples for _, _, label in example.segments})
    stride = sum(len(example.frames.features) for example in examples) // MOST_FRAMES + 1
    rows, classes, in_pauses = [], [], Counter[str]()
    for example in examples:
        for first, stop, label in example.segments:
            rows.append(example.frames.features[first + -first % stride : stop : stride])
            classes += [labels.index(label)] * len(rows[-1])
            in_pauses[label] += int(np.count_nonzero(~example.frames.spoken[first:stop]))
    features, truth = np.vstack(rows), np.array(classes)
    classifier: NetworkClassifier | PolynomialClassifier
    if method == "network":
        network = export_network(train_network(features, truth, len(labels)))
        classifier = NetworkClassifier(network.weights, network.biases)
    else:
        classifier = fit_polynomial(features, truth, len(labels), degree=degree)
    segments: list[list[FloatArray]] = [[] for _ in labels]
    for example in examples[::stride]:
        posteriors = classifier.posteriors(example.frames.features)
        for first, stop, label in example.segments:
            segments[labels.index(label)].append(posteriors[first:stop])
    priors = (np.bincount(truth, minlength=len(labels)) + 1) / (len(truth) + len(labels))
    models = train_models(segments, count_bigram(examples, labels), priors)
    pause, frames = in_pauses.most_common(1)[0]
    return Recogniser(tuple(labels), classifier, models, GRAMMAR_WEIGHT[method], pause if frames else None)
