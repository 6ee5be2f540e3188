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

from ..steadying import steadied
from ..temporal_training import Network, fit_network, random_clips
from .examples import TARGETS

# With steps of 20 ms it sees 1.5 s each way.
WIDTH, REACHES, STEPS = 96, (1, 2, 4, 8, 16, 32, 1, 3, 8), 20_000


def fit_accent_network(
    examples: Sequence[tuple[FloatArray, FloatArray]], repeats: Sequence[FloatArray]
) -> TemporalNetwork:
    """Train on pairs of features and `TARGETS`, each with a row per 20 ms. Then steady it on the `repeats`."""
    features, truth = (np.vstack(parts) for parts in zip(*examples, strict=True))
    network = Network(len(ACCENT_FEATURES), WIDTH, ENDING_COLUMNS.stop, REACHES)
    fit_network(network, random_clips(features, truth, STEPS, 8, 300), STEPS, _losses)
    return steadied(network, (features, truth), _losses, [both[::STRIDE] for both in repeats], _decisions)


def _decisions(raw: torch.Tensor) -> list[tuple[float, torch.Tensor]]:
    """The outputs as weighted decisions between classes. Log odds are a decision against a score of 0."""
    word, vowel = (functional.pad(raw[..., column, None], (1, 0)) for column in (WORD, VOWEL))
    return [(0.5, word), (0.5, vowel), (0.3, raw[..., SHAPE_COLUMNS]), (0.05, raw[..., ENDING_COLUMNS])]


def _losses(raw: torch.Tensor, batch: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    """The weighted terms of the loss, each a mean over the rows where its target applies."""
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
    }
