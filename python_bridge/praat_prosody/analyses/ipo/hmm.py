"""Semi-continuous hidden Markov models of the movements, and Viterbi decoding: Brindöpke et al., section 3.3."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import FloatArray, IntArray, checked, checked_indices

_BLOCK = 2000


@dataclass(frozen=True)
class MovementModels:
    """Left-to-right models, their states laid end to end. A label may have several models: short and long variants.

    A state's emission is its mixture of the classifier's outputs, each divided by that class's prior.
    """

    label_of_model: IntArray
    first_states: IntArray
    mixtures: FloatArray  # (states, classes): the paper's b_ik
    staying: FloatArray  # (states,): the probability of the self-loop
    priors: FloatArray  # (classes,)
    bigram: FloatArray  # (labels, labels): the probability of the second after the first

    @property
    def last_states(self) -> IntArray:
        return np.append(self.first_states[1:], len(self.staying)) - 1

    def emissions(self, posteriors: FloatArray) -> FloatArray:
        return (posteriors / self.priors) @ self.mixtures.T + 1e-30

    def decode(self, posteriors: FloatArray, *, use_bigram: bool, grammar_weight: float) -> list[tuple[int, int, int]]:
        """The best chain of (first frame, frame past the last, label).

        Without the bigram any label may follow any other, as in the paper.
        """
        first, last, labels = self.first_states, self.last_states, self.label_of_model
        stay, move = np.log(self.staying), np.log1p(-self.staying)
        allowed = np.where(np.eye(len(self.bigram)) == 1, 1e-30, 1 / len(self.bigram))
        entering = grammar_weight * np.log((self.bigram if use_bigram else allowed)[np.ix_(labels, labels)].T + 1e-30)
        score, began = np.full(len(stay), -np.inf), np.zeros(len(stay), np.int32)
        score[first] = -stay[first]
        arriving, arriving_began, models = np.empty(len(stay)), began.copy(), np.arange(len(first))
        # Token passing: each frame keeps only where each model began and which model came before it.
        before, ended_began = (
            np.zeros((len(posteriors), len(first)), np.int16),
            np.zeros((len(posteriors), len(first)), np.int32),
        )
        for block in range(0, len(posteriors), _BLOCK):
            for t, emission in enumerate(np.log(self.emissions(posteriors[block : block + _BLOCK])), block):
                leaving = score + move
                ways = entering + leaving[last]
                before[t] = best = ways.argmax(axis=1)
                ended_began[t] = began[last]
                arriving[1:], arriving_began[1:] = leaving[:-1], began[:-1]
                arriving[first], arriving_began[first] = ways[models, best], t
                score += stay
                if t:
                    np.copyto(began, arriving_began, where=arriving > score)
                    np.maximum(score, arriving, out=score)
                score += emission
        state = int(last[np.argmax(score[last])] if np.isfinite(score[last]).any() else np.argmax(score))
        model, start, stop = int(np.searchsorted(last, state)), int(began[state]), len(posteriors)
        chain = [(start, stop, int(labels[model]))]
        while start > 0:
            model = int(before[start, model])
            start, stop = int(ended_began[start, model]), start
            chain.append((start, stop, int(labels[model])))
        return chain[::-1]

    def to_json(self) -> dict[str, Any]:
        return {name: value.tolist() for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, data: dict[str, Any], labels: int, classes: int) -> "MovementModels":
        staying, first = checked(data["staying"], None), checked_indices(data["first_states"])
        models = cls(
            checked_indices(data["label_of_model"], len(first)),
            first,
            checked(data["mixtures"], len(staying), classes),
            staying,
            checked(data["priors"], classes),
            checked(data["bigram"], labels, labels),
        )
        ordered = first[0] == 0 and (models.last_states >= first).all()
        probable = ((staying > 0) & (staying < 1)).all() and models.priors.min() > 0
        named = models.label_of_model.min() >= 0 and models.label_of_model.max() < labels
        if not (ordered and probable and named and min(models.mixtures.min(), models.bigram.min()) >= 0):
            raise ValueError("the HMMs are inconsistent")
        return models
