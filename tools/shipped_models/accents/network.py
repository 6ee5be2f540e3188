"""Training the accent network, which detects accents, their shapes and the endings of phrases."""

from collections.abc import Sequence

import numpy as np
import torch
from torch.nn import functional

from praat_prosody.analyses.prominence.accent_network import (
    ACCENT_FEATURES,
    ENDING_COLUMNS,
    SHAPE_COLUMNS,
    STRIDE,
    VOWEL,
    WORD,
)
from praat_prosody.arrays import FloatArray
from praat_prosody.speech.temporal_network import TemporalNetwork

from ..temporal_training import Network, disagreement, fit_network, random_clips, split_repeats, with_repeats
from .examples import TARGETS

# With steps of 20 ms it sees 1.5 s each way.
WIDTH, REACHES, STEPS = 96, (1, 2, 4, 8, 16, 32, 1, 3, 8), 20_000
# How much it counts that both measurements of natural speech get the same outputs.
REPEATS_WEIGHT = 2.0


def fit_accent_network(
    examples: Sequence[tuple[FloatArray, FloatArray]], repeats: Sequence[FloatArray], steps: int = STEPS
) -> TemporalNetwork:
    """Train on pairs of features and `TARGETS`, each with a row per 20 ms, and on `repeated_features`."""
    features, truth = (np.vstack(parts) for parts in zip(*examples, strict=True))
    network = Network(len(ACCENT_FEATURES), WIDTH, ENDING_COLUMNS.stop, REACHES)
    batches = with_repeats(random_clips(features, truth, steps, 8, 300), np.vstack(repeats)[::STRIDE], 2)
    return fit_network(network, batches, steps, _losses)


def _repeats_loss(first: torch.Tensor, second: torch.Tensor) -> torch.Tensor:
    """How far the outputs for two measurements of the same speech differ."""
    of_classes = [
        disagreement(first[..., columns], second[..., columns]) for columns in (SHAPE_COLUMNS, ENDING_COLUMNS)
    ]
    of_odds = ((first.sigmoid() - second.sigmoid()) * (first - second))[..., [WORD, VOWEL]].sum(-1)
    return (of_odds + 0.5 * of_classes[0] + 0.1 * of_classes[1]).mean()


def _losses(raw: torch.Tensor, batch: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    """The weighted terms of the loss, each a mean over the rows where its target applies."""
    raw, first, second = split_repeats(raw, batch)
    truth = dict(zip(TARGETS, batch["truth"].unbind(-1), strict=True))

    def of_odds(column: int, name: str) -> torch.Tensor:
        applies = truth[name] >= 0
        losses = functional.binary_cross_entropy_with_logits(raw[..., column], truth[name], reduction="none")
        return (losses * applies).sum() / applies.sum().clamp(min=1)

    def of_classes(columns: slice, name: str) -> torch.Tensor:
        classes = truth[name].long().flatten()
        losses = functional.cross_entropy(raw[..., columns].flatten(0, 1), classes, ignore_index=-1, reduction="sum")
        return losses / (classes >= 0).sum().clamp(min=1)

    return {
        "word": of_odds(WORD, "word"),
        "vowel": 2 * of_odds(VOWEL, "vowel"),
        "shape": 0.5 * of_classes(SHAPE_COLUMNS, "shape"),
        "ending": 0.25 * of_classes(ENDING_COLUMNS, "ending"),
        "repeats": REPEATS_WEIGHT * _repeats_loss(first, second),
    }
