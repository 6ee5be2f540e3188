"""Training a network further, so that two measurements of the same natural speech get the same answer.

The answer is the network's own mean over the two, from before this training. Agreement alone would not do: the network
would learn to tell natural speech from composed melodies, and to find nothing in it.
"""

from collections.abc import Callable, Sequence

import numpy as np
import torch

from praat_prosody.arrays import FloatArray
from praat_prosody.speech.temporal_network import TemporalNetwork

from .temporal_training import Losses, Network, fit_network, random_clips

STEPS, CLIPS, CLIP_FRAMES, PEAK_RATE = 3000, 4, 400, 1e-3
# The mean probabilities are raised to this power, which makes the answers surer.
SHARPENING = 1.5
# How much it counts that both measurements agree, beside each being near the answer.
AGREEMENT_WEIGHT = 4.0
# From a network's outputs to each of its decisions: its weight in the loss, and a score for each of its classes.
Decisions = Callable[[torch.Tensor], Sequence[tuple[float, torch.Tensor]]]


def steadied(
    network: Network,
    labelled: tuple[np.ndarray, np.ndarray],
    losses_of: Losses,
    repeats: Sequence[FloatArray],
    decisions_of: Decisions,
) -> TemporalNetwork:
    """Train `network` on the `repeats`, each as (frames, 2, features), and on its `labelled` frames as before."""
    teacher = network.exported()
    outputs = [
        np.stack([teacher.outputs(both[:, version].astype(np.float32)) for version in (0, 1)], axis=1, dtype=np.float16)
        for both in repeats
    ]
    natural = random_clips(np.vstack(repeats), np.vstack(outputs), STEPS, CLIPS, CLIP_FRAMES)
    batches = (
        {
            "features": np.concatenate([made["features"], twice["features"][:, :, 0], twice["features"][:, :, 1]]),
            "truth": made["truth"],
            "teacher": twice["truth"],
        }
        for made, twice in zip(random_clips(*labelled, STEPS, CLIPS, CLIP_FRAMES), natural, strict=True)
    )

    def all_losses(raw: torch.Tensor, batch: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
        made, first, second = raw.chunk(3)
        terms = [
            weight * _steadying_loss(taught, one, other)
            for (weight, taught), (_, one), (_, other) in zip(
                *map(decisions_of, (batch["teacher"], first, second)), strict=True
            )
        ]
        return losses_of(made, batch) | {"repeats": torch.stack(terms).sum()}

    return fit_network(network, batches, STEPS, all_losses, peak_rate=PEAK_RATE)


def _steadying_loss(taught: torch.Tensor, first: torch.Tensor, second: torch.Tensor) -> torch.Tensor:
    """For one decision: the cross-entropy with the answer, and the symmetric Kullback-Leibler divergence.

    `first` and `second` are scores as (clips, frames, classes), and `taught` as (clips, frames, 2, classes).
    """
    answer = (SHARPENING * (taught.softmax(-1).mean(-2) + 1e-6).log()).softmax(-1)
    first, second = first.log_softmax(-1), second.log_softmax(-1)
    distance = -(answer * (first + second) / 2).sum(-1)
    disagreement = ((first.exp() - second.exp()) * (first - second)).sum(-1)
    return (distance + AGREEMENT_WEIGHT * disagreement).mean()
