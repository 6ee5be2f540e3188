"""`train ipo`: learning the pitch movements from labelled tiers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy.linalg

from ...arrays import FloatArray, IntArray
from ...errors import TierError
from ...formats.tiers import Mark
from ...learning.fitting import export_network, train_network
from ...learning.training import Trained, splits
from ...speech.units import frame_span
from .classifiers import NetworkClassifier, PolynomialClassifier
from .evaluation import compare_movements
from .examples import MovementFrames, ObservedMovements
from .hmm import DURATION_VARIANTS, train_models
from .options import IpoTrainingOptions
from .recogniser import Classifier, Recogniser
from .trained_inventory import checked_in_place, measured_inventory

# Frames overlap, so their likelihoods are overconfident; these weigh the grammar against them, by method.
GRAMMAR_WEIGHT = {"network": 9.0, "polynomial": 8.0}
# The ridge penalty per frame of the polynomial's least squares.
RIDGE = 1e-4
# Of a larger corpus, only every second, third, ... frame is used.
MOST_FRAMES = 1_000_000
_BLOCK = 2000


@dataclass(frozen=True)
class IpoExample:
    """One recording's features, and its labels as (first frame, frame past the last, label)."""

    frames: MovementFrames
    segments: tuple[tuple[int, int, str], ...]

    @classmethod
    def of(cls, frames: MovementFrames, marks: Sequence[Mark]) -> "IpoExample":
        """The example for a recording's frames and labels. Labels outside the frames are left out."""
        inside = [mark for mark in marks if mark.end > frames.times[0] and mark.start < frames.times[-1]]
        spans = [(frame_span(frames.times, mark.start, mark.end), mark.text) for mark in inside]
        return cls(frames, tuple((span.start, span.stop, label) for span, label in spans))


def learn(
    observed: Sequence[ObservedMovements], folds: Sequence[int], method: str, options: IpoTrainingOptions
) -> Trained:
    """Train on all recordings, and cross-validate the word accuracy. `folds` has each recording's fold."""
    # Gaps are learned too, as the empty label, so that a tier which labels only its movements comes back alike.
    marks = [[mark._replace(text=mark.text.strip()) for mark in one.tier.marks] for one in observed]
    examples = [IpoExample.of(one.frames, its_marks) for one, its_marks in zip(observed, marks, strict=True)]
    counts = Counter(label for example in examples for _, _, label in example.segments)
    if not 2 <= len(counts) <= 100:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has {len(counts)} different labels; 2 to 100 are needed. Check --tier.'
        )

    def fit(chosen: Sequence[int]) -> Recogniser:
        model = fit_recogniser(
            [examples[i] for i in chosen],
            method,
            degree=options.degree,
            variants=options.duration_variants,
            plain=options.plain_polynomial,
        )
        labelled = [([mark for mark in marks[i] if mark.text in model.labels], observed[i].speech) for i in chosen]
        return replace(model, inventory=measured_inventory(labelled))

    trained = Trained(fit(range(len(examples))).to_json(), {label: n for label, n in sorted(counts.items()) if label})
    pairs = []
    for training, held_out in splits(range(len(examples)), folds):
        model = fit(training)
        pairs += [(observed[i].tier.labelled, _recognised(model, observed[i])) for i in held_out]
    if pairs:
        agreement = compare_movements(pairs)
        trained.figures, trained.confusion = {method: agreement.figures}, agreement.confusion
    return trained


def _recognised(model: Recogniser, observed: ObservedMovements) -> list[Mark]:
    """The labels that the model gives a held-out recording, after the check against the contour."""
    assert model.inventory is not None
    found = model.decode(model.classifier.posteriors(observed.frames.features), observed.speech.start)
    found = checked_in_place(found, observed.speech, model.inventory)
    return [Mark(movement.start, movement.end, movement.label) for movement in found if movement.label]


def fit_recogniser(
    examples: Sequence[IpoExample],
    method: str,
    *,
    degree: int = 3,
    variants: int = DURATION_VARIANTS,
    plain: bool = False,
) -> Recogniser:
    """Train a classifier by `method`, "network" or "polynomial", and then the HMMs on its outputs.

    `degree` and `plain` are those of `fit_polynomial`, and `variants` that of `train_models`.
    """
    labels = labels_of(examples)
    stride = sum(len(example.frames.features) for example in examples) // MOST_FRAMES + 1
    features, truth = labelled_frames(examples, labels, stride)
    classifier: Classifier
    if method == "network":
        network = export_network(train_network(features, truth, len(labels)))
        classifier = NetworkClassifier(network.weights, network.biases)
    else:
        classifier = fit_polynomial(features.astype(float), truth, len(labels), degree=degree, plain=plain)
    return recogniser_with_hmms(
        classifier, labels, _with_every_label(examples, stride), GRAMMAR_WEIGHT[method], variants
    )


def fit_polynomial(
    features: FloatArray, classes: IntArray, count: int, *, degree: int, plain: bool = False
) -> PolynomialClassifier:
    """Brindöpke et al., section 3.2: least squares against the ideal 0-or-1 outputs.

    The normal equations are summed block by block, so memory depends on the number of terms and not of frames.
    `plain` is the paper's: the features are not squashed, and there is no ridge.
    """
    blank = PolynomialClassifier(
        features.mean(axis=0), features.std(axis=0) + 1e-6, degree, np.zeros((0, count)), squashes=not plain
    )
    size = blank.terms(features[:1]).shape[1]
    moments, targets = np.zeros((size, size)), np.zeros((size, count))
    for at in range(0, len(features), _BLOCK):
        terms = blank.terms(features[at : at + _BLOCK])
        moments += terms.T @ terms
        targets += terms.T @ np.eye(count)[classes[at : at + _BLOCK]]
    if plain:
        # The features depend on each other, so the equations have many solutions. This is the smallest.
        return replace(blank, coefficients=scipy.linalg.lstsq(moments, targets, cond=1e-12, lapack_driver="gelsy")[0])
    moments[np.diag_indices(size)] += RIDGE * len(features) + 0.1
    return replace(blank, coefficients=scipy.linalg.solve(moments, targets, assume_a="pos", overwrite_a=True).round(6))


def count_bigram(examples: Sequence[IpoExample], labels: Sequence[str]) -> FloatArray:
    """The probability of each label (column) after each label (row).

    Every count starts at 0.2, so that no sequence is impossible; that of a label after itself starts at 0.001.
    """
    counts = np.full((len(labels), len(labels)), 0.2) - 0.199 * np.eye(len(labels))
    for example in examples:
        for (_, _, first), (_, _, second) in pairwise(example.segments):
            counts[labels.index(first), labels.index(second)] += 1
    return counts / counts.sum(axis=1, keepdims=True)


def labels_of(examples: Sequence[IpoExample]) -> list[str]:
    """All labels of the examples, sorted. A label's place in this list is its class."""
    return sorted({label for example in examples for _, _, label in example.segments})


def labelled_frames(
    examples: Sequence[IpoExample], labels: Sequence[str], stride: int = 1
) -> tuple[FloatArray, IntArray]:
    """The features of every `stride`-th labelled frame, and its class."""
    rows, classes = [], []
    for example in examples:
        for first, stop, label in example.segments:
            start = first + -first % stride  # the first multiple of `stride` in the segment
            rows.append(example.frames.features[start:stop:stride])
            classes.append(np.full(len(rows[-1]), labels.index(label)))
    return np.vstack(rows), np.concatenate(classes)


def _with_every_label(examples: Sequence[IpoExample], stride: int) -> list[IpoExample]:
    """Every `stride`-th example, and the first that has each label."""
    first = {label: index for index, example in reversed(list(enumerate(examples))) for _, _, label in example.segments}
    return [examples[index] for index in sorted({*range(0, len(examples), stride), *first.values()})]


def recogniser_with_hmms(
    classifier: Classifier, labels: Sequence[str], examples: Sequence[IpoExample], grammar_weight: float, variants: int
) -> Recogniser:
    """A recogniser from a trained classifier: HMMs and a bigram are learned from its outputs for these examples."""
    segments: list[list[FloatArray]] = [[] for _ in labels]
    in_pauses = Counter[str]()
    for example in examples:
        posteriors = classifier.posteriors(example.frames.features.astype(np.float32))
        for first, stop, label in example.segments:
            segments[labels.index(label)].append(posteriors[first:stop])
            in_pauses[label] += int(np.count_nonzero(~example.frames.spoken[first:stop]))
    counts = np.array([sum(map(len, of_label)) for of_label in segments]) + 1
    models = train_models(segments, count_bigram(examples, labels), counts / counts.sum(), variants=variants)
    pause, frames = in_pauses.most_common(1)[0]
    return Recogniser(tuple(labels), classifier, models, grammar_weight, pause if frames else None)
