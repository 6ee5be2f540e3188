"""The shipped weights of prominence: those that Rhapsodie's labels give, averaged with the listener's opinion."""

from collections.abc import Iterable

import numpy as np

from praat_prosody.analyses.prominence.cues import STANDING_OUT_CUES, standing_out, word_classes
from praat_prosody.analyses.prominence.model import BIAS, SYLLABLES, WORDS, ProminenceModel
from praat_prosody.learning.logistic import fit_logistic

from ..rhapsodie import ProminentWords

# The listener knows the melody of accents, but only as we composed it. Rhapsodie is real conversation, but French.
# The listener's log odds spread twice as far, so this share gives the two an equal say. Its cues are a third of them.
LISTENER_SHARE = 1 / 3
_LISTENER_WEIGHT = 3 * LISTENER_SHARE


def fit_shipped_prominence(turns: Iterable[ProminentWords]) -> ProminenceModel:
    """Each turn is learned with its function words and without, so that one set of weights serves both."""
    rows, truth = [], []
    for words, is_prominent, track in turns:
        for classes in (word_classes([word.label for word in words]), [""] * len(words)):
            cues = standing_out(track, words, classes)
            rows.append(np.column_stack([cues[name] for name in STANDING_OUT_CUES]))
            truth += is_prominent
    fitted = fit_logistic(np.vstack(rows), np.array(truth, int), np.zeros((len(truth), 2)), 1.0)
    shares = (1 - LISTENER_SHARE) * (fitted[:, 1] - fitted[:, 0])
    weights = dict(zip((*STANDING_OUT_CUES, BIAS), shares.round(4).tolist(), strict=True))
    return ProminenceModel(
        {WORDS: weights | {"heard_word": _LISTENER_WEIGHT}, SYLLABLES: weights | {"heard_vowel": _LISTENER_WEIGHT}}
    )
