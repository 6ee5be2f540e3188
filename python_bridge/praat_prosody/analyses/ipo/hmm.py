"""Semi-continuous hidden Markov models of the movements, with Viterbi and Baum-Welch: Brindöpke et al., section 3.3."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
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
        """The index of each model's last state."""
        return np.append(self.first_states[1:], len(self.staying)) - 1

    def emissions(self, posteriors: FloatArray) -> FloatArray:
        """Each state's scaled likelihood, as (frames, states), from the classifier's (frames, classes)."""
        return (posteriors / self.priors) @ self.mixtures.T + 1e-30

    def decode(self, posteriors: FloatArray, *, use_bigram: bool, grammar_weight: float) -> list[tuple[int, int, int]]:
        """Viterbi decoding: the best sequence of (first frame, frame past the last, label).

        `posteriors` is (frames, classes), and `grammar_weight` multiplies the log probability of each change of label.
        Without the bigram any label may follow any other, as in the paper.
        """
        first, last, labels = self.first_states, self.last_states, self.label_of_model
        stay, move = np.log(self.staying), np.log1p(-self.staying)
        uniform = np.where(np.eye(len(self.bigram)) == 1, 1e-30, 1 / len(self.bigram))
        grammar = self.bigram if use_bigram else uniform
        entering = grammar_weight * np.log(grammar[np.ix_(labels, labels)].T + 1e-30)  # (next model, model before)
        # For each state: the score of the best path to it, and the frame at which that path entered the state's model.
        score = np.full(len(stay), -np.inf)
        score[first] = -stay[first]
        began = np.zeros(len(stay), np.int32)
        # The same for the best path that comes from another state at this frame.
        arriving, arriving_began = np.empty(len(stay)), began.copy()
        # Token passing: each frame keeps only which model came before each model, and where each model began.
        previous_model = np.zeros((len(posteriors), len(first)), np.int16)
        model_began = np.zeros((len(posteriors), len(first)), np.int32)
        models = np.arange(len(first))
        for block in range(0, len(posteriors), _BLOCK):
            for t, emission in enumerate(np.log(self.emissions(posteriors[block : block + _BLOCK])), block):
                leaving = score + move
                transitions = entering + leaving[last]
                previous_model[t] = best = transitions.argmax(axis=1)
                model_began[t] = began[last]
                arriving[1:], arriving_began[1:] = leaving[:-1], began[:-1]
                arriving[first], arriving_began[first] = transitions[models, best], t
                score += stay
                if t:
                    np.copyto(began, arriving_began, where=arriving > score)
                    np.maximum(score, arriving, out=score)
                score += emission
        # Trace back from the best last state, model by model.
        state = int(last[np.argmax(score[last])] if np.isfinite(score[last]).any() else np.argmax(score))
        model, start, stop = int(np.searchsorted(last, state)), int(began[state]), len(posteriors)
        path = [(start, stop, int(labels[model]))]
        while start > 0:
            model = int(previous_model[start, model])
            start, stop = int(model_began[start, model]), start
            path.append((start, stop, int(labels[model])))
        return path[::-1]

    def to_json(self) -> dict[str, Any]:
        """The arrays as lists, for a model file."""
        return {name: value.tolist() for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, data: dict[str, Any], labels: int, classes: int) -> "MovementModels":
        """The models that `to_json` stored, checked against these numbers of labels and of classifier outputs."""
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


# Building the models from labelled segments, and re-estimating them.
PHASES = 3
DURATION_VARIANTS = 2
_FEWEST_PER_VARIANT = 4
MOST_STATES_PER_PHASE = 4
_MOST_SEGMENTS = 400  # per label
_LONGEST_SEGMENT = 120  # frames


def train_models(
    segments: Sequence[Sequence[FloatArray]],
    bigram: FloatArray,
    priors: FloatArray,
    *,
    iterations: int = 4,
    variants: int = DURATION_VARIANTS,
) -> MovementModels:
    """Train the HMMs by Baum-Welch. `segments[k]` holds the classifier's outputs over each segment with label k.

    A label's segments are divided by their length among up to `variants` models, as far as there are enough of them. A
    model has three phases, whose states set its least duration. The states of a model start with the same mixture, and
    come to differ in training.
    """
    labels, groups, sizes = [], [], []
    for label, examples in enumerate(segments):
        ordered = sorted(examples[:: len(examples) // _MOST_SEGMENTS + 1], key=len)
        count = int(np.clip(len(ordered) // _FEWEST_PER_VARIANT, 1, variants))
        for part in range(count):
            group = ordered[len(ordered) * part // count : len(ordered) * (part + 1) // count]
            if group:
                labels.append(label)
                groups.append([segment[:_LONGEST_SEGMENT] for segment in group])
                short_length = len(group[len(group) // 5])  # a fifth of the group's segments are shorter
                sizes.append(PHASES * int(np.clip(short_length // (PHASES + 1), 1, MOST_STATES_PER_PHASE)))
    mixtures = np.repeat([np.vstack(segments[label]).mean(axis=0) for label in labels], sizes, axis=0).astype(float)
    staying = np.repeat(
        [1 - size / np.mean([len(s) for s in group]) for size, group in zip(sizes, groups, strict=True)], sizes
    )
    first = np.cumsum([0, *sizes[:-1]])
    models = MovementModels(np.array(labels), first, mixtures, np.clip(staying, 0.05, 0.995), priors, bigram)
    for _ in range(iterations):
        models = reestimate(models, groups)[0]
    return models


def reestimate(models: MovementModels, groups: Sequence[Sequence[FloatArray]]) -> tuple[MovementModels, float]:
    """One Baum-Welch step for each model on its own segments, and their log likelihood before the step."""
    mixtures, staying, total = models.mixtures.copy(), models.staying.copy(), 0.0
    for first, last, group in zip(models.first_states, models.last_states, groups, strict=True):
        states = slice(first, last + 1)
        usable = [segment for segment in group if len(segment) > last - first]
        if not usable:
            continue
        lengths = np.array([len(segment) for segment in usable])
        scaled = np.ones((lengths.max(), len(usable), len(models.priors)))
        for i, segment in enumerate(usable):
            scaled[: len(segment), i] = segment / models.priors
        emissions = scaled @ mixtures[states].T + 1e-30
        occupancy, likelihood = forward_backward(emissions, lengths, staying[states])
        shares = mixtures[states] * np.einsum("tns,tnk->sk", occupancy / emissions, scaled) + 1e-3
        mixtures[states] = shares / shares.sum(axis=1, keepdims=True)
        # Every segment leaves every state exactly once.
        staying[states] = np.clip(1 - len(usable) / occupancy.sum(axis=(0, 1)), 0.05, 0.995)
        total += likelihood
    return replace(models, mixtures=mixtures, staying=staying), total


def forward_backward(emissions: FloatArray, lengths: IntArray, staying: FloatArray) -> tuple[FloatArray, float]:
    """State occupancies as (frames, segments, states) in a left-to-right model, and the summed log likelihood."""
    log_emissions, stay, move = np.log(emissions), np.log(staying), np.log1p(-staying)
    forward, backward = np.full(emissions.shape, -np.inf), np.full(emissions.shape, -np.inf)
    forward[0, :, 0] = log_emissions[0, :, 0]
    for t in range(1, len(emissions)):
        forward[t] = forward[t - 1] + stay
        forward[t, :, 1:] = np.logaddexp(forward[t, :, 1:], (forward[t - 1] + move)[:, :-1])
        forward[t] += log_emissions[t]
    for t in range(len(emissions) - 1, -1, -1):
        if t + 1 < len(emissions):
            ahead = backward[t + 1] + log_emissions[t + 1]
            backward[t] = ahead + stay
            backward[t, :, :-1] = np.logaddexp(backward[t, :, :-1], ahead[:, 1:] + move[:-1])
        backward[t, lengths == t + 1, -1] = move[-1]
    likelihoods = forward[lengths - 1, np.arange(len(lengths)), -1] + move[-1]
    return np.exp(forward + backward - likelihoods[:, None]), float(likelihoods.sum())
