"""Building the movement HMMs from labelled segments, and re-estimating them by Baum-Welch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray, IntArray
from ..ipo.hmm import MovementModels

PHASES = 3
DURATION_VARIANTS = 2
_FEWEST_PER_VARIANT = 4
MOST_STATES_PER_PHASE = 4
_MOST_SEGMENTS = 400
_LONGEST_SEGMENT = 120


def train_models(
    segments: Sequence[Sequence[FloatArray]],
    bigram: FloatArray,
    priors: FloatArray,
    *,
    iterations: int = 4,
    variants: int = DURATION_VARIANTS,
) -> MovementModels:
    """`segments[k]` holds the classifier's outputs over each segment with label k.

    A label's segments are parted by their length among up to `variants` models, as far as there are enough of them.
    A model has three phases; their states set its least duration. All start alike and then train apart.
    """
    labels, groups, sizes = [], [], []
    for label, examples in enumerate(segments):
        ordered = sorted(examples[:: len(examples) // _MOST_SEGMENTS + 1], key=len)
        count = int(np.clip(len(ordered) // _FEWEST_PER_VARIANT, 1, variants))
        for group in (
            ordered[len(ordered) * part // count : len(ordered) * (part + 1) // count] for part in range(count)
        ):
            if group:
                labels.append(label)
                groups.append([segment[:_LONGEST_SEGMENT] for segment in group])
                sizes.append(
                    PHASES * int(np.clip(len(group[len(group) // 5]) // (PHASES + 1), 1, MOST_STATES_PER_PHASE))
                )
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
        states, usable = slice(first, last + 1), [segment for segment in group if len(segment) > last - first]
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
