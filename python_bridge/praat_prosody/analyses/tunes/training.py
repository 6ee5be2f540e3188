"""`train tunes`: learning the user's own categories from the utterances that they have labelled."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...arrays import FloatArray
from ...errors import TierError
from ...learning.logistic import fit_logistic
from ...learning.measures import Confusion
from ...learning.training import Trained, splits
from .examples import ObservedTunes
from .model import TRAINED, TuneModel

# The prior's standard deviation of a weight, for a cue that varies by 1. There are many cues and few examples.
WEIGHT_SPREAD = 0.3
_LEAST_SPREAD = 0.05
Example = tuple[str, FloatArray]


def learn(observed: Sequence[ObservedTunes], folds: Sequence[int], method: str, options: Any) -> Trained:
    """Fit a model to all labelled utterances, and cross-validate it. `folds` has each recording's fold."""
    recordings = [[(label, cues) for label, cues in one.examples if cues is not None] for one in observed]
    examples = [example for recording in recordings for example in recording]
    counts = Counter(label for label, _ in examples)
    if len(counts) < 2:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has {"only one tune" if counts else "no tune with enough F0"}, so '
            "there is nothing to tell apart. Label utterances of at least two tunes."
        )
    trained = Trained(fit_tunes(examples).to_json(), dict(counts.most_common()))
    if voiceless := sum(len(one.examples) for one in observed) - len(examples):
        trained.remarks.append(f"{voiceless} labelled utterance(s) have too little F0, and were left out.")
    pairs, of_commonest = [], []
    for seen, held_out in splits(recordings, folds):
        known = [example for recording in seen for example in recording]
        if not known:
            continue
        model, commonest = fit_tunes(known), Counter(label for label, _ in known).most_common(1)
        for label, cues in (example for recording in held_out for example in recording):
            pairs.append((label, model.labels[int(np.argmax(model.probabilities(cues)))]))
            of_commonest.append((label, commonest[0][0]))
    if pairs:
        trained.confusion = Confusion.of(pairs)
        trained.figures = {method: trained.confusion.figures(), "commonest tune": Confusion.of(of_commonest).figures()}
    return trained


def fit_tunes(examples: Sequence[Example]) -> TuneModel:
    """Logistic regression on the standardised cues."""
    labels = tuple(sorted({label for label, _ in examples}))
    cues = np.array([cues for _, cues in examples])
    centre, spread = cues.mean(axis=0), np.maximum(cues.std(axis=0), _LEAST_SPREAD)
    classes = np.array([labels.index(label) for label, _ in examples])
    fitted = fit_logistic((cues - centre) / spread, classes, np.zeros((len(cues), len(labels))), WEIGHT_SPREAD)
    weights = fitted[:-1] / spread[:, None]
    return TuneModel(TRAINED, labels, np.vstack([weights, fitted[-1] - centre @ weights]))
