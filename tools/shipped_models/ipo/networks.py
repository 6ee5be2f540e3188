"""The shipped movement recognisers: the networks and the polynomial, which learn from the same examples."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from praat_prosody.analyses.ipo.classifiers import TemporalClassifier
from praat_prosody.analyses.ipo.hmm import DURATION_VARIANTS
from praat_prosody.analyses.ipo.recogniser import Recogniser
from praat_prosody.analyses.ipo.training import (
    IpoExample,
    fit_recogniser,
    labelled_frames,
    labels_of,
    recogniser_with_hmms,
)
from praat_prosody.arrays import FloatArray
from praat_prosody.speech.landmarks import LANDMARKS, SPECTRAL_FEATURES
from praat_prosody.speech.melody_features import MELODY_FEATURES
from praat_prosody.speech.temporal_network import TemporalNetwork

from ..steadying import steadied
from ..temporal_training import (
    Network,
    fit_network,
    loss_of_classes,
    loss_of_odds,
    random_clips,
)

# The finder sees 0.18 s each way, and the network of the movements 1.18 s.
FINDER_WIDTH, FINDER_REACHES, FINDER_STEPS = 64, (1, 2, 4, 8, 1, 2), 6000
WIDTH, REACHES, STEPS = 96, (1, 2, 4, 8, 16, 32, 48, 1, 4, 2), 20_000
HMM_EXAMPLES = 1000
# Both classifiers decode best with this weight of the bigram, and with their outputs divided by the classes' priors
# only to this power.
GRAMMAR_WEIGHT, PRIOR_POWER = 6.0, 0.8


def fit_finder(examples: Sequence[tuple[FloatArray, FloatArray]]) -> TemporalNetwork:
    """Train the landmark finder on pairs of features and true landmarks, each with a row per frame."""
    features, truth = (np.vstack(parts) for parts in zip(*examples, strict=True))
    network = Network(SPECTRAL_FEATURES, FINDER_WIDTH, len(LANDMARKS), FINDER_REACHES)
    return fit_network(network, random_clips(features, truth, FINDER_STEPS, 48, 100), FINDER_STEPS, loss_of_odds)


def fit_movement_network(examples: Sequence[IpoExample], repeats: Sequence[FloatArray]) -> TemporalNetwork:
    """Train the network that gives each frame a score for each label of the examples.

    Then it is steadied on the `repeats`, which are from `repeated_features`.
    """
    labels = labels_of(examples)
    frames = labelled_frames(examples, labels)
    network = Network(len(MELODY_FEATURES), WIDTH, len(labels), REACHES)
    fit_network(network, random_clips(*frames, STEPS, 8, 500), STEPS, loss_of_classes)
    return steadied(network, frames, loss_of_classes, repeats, lambda raw: [(1.0, raw)])


def network_recogniser(classifier: TemporalClassifier, examples: Sequence[IpoExample]) -> Recogniser:
    """The recogniser of ipo-network.json: the classifier, and HMMs from at most `HMM_EXAMPLES` examples."""
    some = examples[:: len(examples) // HMM_EXAMPLES + 1]
    return _tuned(recogniser_with_hmms(classifier, labels_of(examples), some, GRAMMAR_WEIGHT, DURATION_VARIANTS))


def polynomial_recogniser(examples: Sequence[IpoExample]) -> Recogniser:
    """The recogniser of ipo-polynomial.json. Its degree of 4 takes a tenth of the time of the paper's 5."""
    return _tuned(fit_recogniser(examples, "polynomial", degree=4))


def _tuned(recogniser: Recogniser) -> Recogniser:
    models = replace(recogniser.models, priors=recogniser.models.priors**PRIOR_POWER)
    return replace(recogniser, models=models, grammar_weight=GRAMMAR_WEIGHT)
