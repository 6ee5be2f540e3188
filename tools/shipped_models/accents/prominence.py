"""The shipped weights of prominence: those that Rhapsodie's labels give, averaged with the accent network's output."""

from collections.abc import Iterable

import numpy as np

from praat_prosody.analyses.prominence.cues import STANDING_OUT_CUES, standing_out_cues, word_classes
from praat_prosody.analyses.prominence.model import BIAS, SYLLABLES, WORDS, ProminenceModel
from praat_prosody.learning.logistic import fit_logistic

from ..rhapsodie import ProminentWords

# The network knows the melody of accents, but only as we composed it. Rhapsodie is real conversation, but French.
# The network's log odds spread twice as far, so this share gives the two an equal say. Its cues are a third of them.
NETWORK_SHARE = 1 / 3
_NETWORK_WEIGHT = 3 * NETWORK_SHARE


def fit_shipped_prominence(turns: Iterable[ProminentWords]) -> ProminenceModel:
    """The weights of the cues, by logistic regression on the turns' prominent words.

    Each turn is learned with its function words and without, so that one set of weights serves both.
    """
    rows, truth = [], []
    for words, is_prominent, track in turns:
        for classes in (word_classes([word.label for word in words]), [""] * len(words)):
            cues = standing_out_cues(track, words, classes)
            rows.append(np.column_stack([cues[name] for name in STANDING_OUT_CUES]))
            truth += is_prominent
    fitted = fit_logistic(np.vstack(rows), np.array(truth, int), np.zeros((len(truth), 2)), 1.0)
    shares = (1 - NETWORK_SHARE) * (fitted[:, 1] - fitted[:, 0])
    weights = dict(zip((*STANDING_OUT_CUES, BIAS), shares.round(4).tolist(), strict=True))
    return ProminenceModel(
        {WORDS: weights | {"heard_word": _NETWORK_WEIGHT}, SYLLABLES: weights | {"heard_vowel": _NETWORK_WEIGHT}}
    )
