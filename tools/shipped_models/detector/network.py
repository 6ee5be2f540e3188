"""Training the speech detector with PyTorch. The package runs it with NumPy alone."""

from collections.abc import Sequence

import numpy as np
import torch
from torch.nn import functional

from praat_prosody.speech.spectra import DETECTOR_FEATURES
from praat_prosody.speech.voice_activity import DETECTOR_OUTPUTS, LAYER_REACHES, Detector

from ..temporal_training import Network, fit_network
from .examples import QUIETEST_DB, UNSURE, Batch

WIDTH = 96


def fit_detector(batches: Sequence[Batch], epochs: int) -> Detector:
    """Train the detector on the batches of `example_batch`, in a new order for each epoch."""
    network = Network(sum(DETECTOR_FEATURES.values()), WIDTH, sum(DETECTOR_OUTPUTS.values()), LAYER_REACHES)
    random = np.random.default_rng(0)
    shuffled = (batches[index] for _ in range(epochs) for index in random.permutation(len(batches)))
    return Detector(fit_network(network, shuffled, epochs * len(batches), _losses).layers)


def _losses(raw: torch.Tensor, truth: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    """The weighted terms of the loss. The network gives levels in tens of dB."""
    output = dict(zip(DETECTOR_OUTPUTS, raw.split(list(DETECTOR_OUTPUTS.values()), dim=2), strict=True))
    true_excess = truth["degraded"] - truth["voice"]
    error = torch.cat([output["level_excess"], output["cleaning_excess"]], dim=2) - true_excess / 10
    # It does no harm to go below the quietest level, nor below an excess of 0, which the detector cuts off.
    error = torch.where(truth["voice"] <= QUIETEST_DB, error.clamp(max=0), error)
    error = torch.where(true_excess < 0.1, error.clamp(min=0), error)
    # Syllables are cut by dips of 2 dB, so loud frames must be the most exact.
    sized = functional.smooth_l1_loss(error, torch.zeros_like(error), reduction="none", beta=0.1)
    sized = sized * (1 + 2 * (truth["voice"] > -25))
    levels, cleaning = sized.split([DETECTOR_OUTPUTS["level_excess"], DETECTOR_OUTPUTS["cleaning_excess"]], dim=2)

    def of_odds(name: str) -> torch.Tensor:
        loss = functional.binary_cross_entropy_with_logits(output[name], truth[name].clamp(min=0), reduction="none")
        return (loss * (truth[name] != UNSURE)).mean()

    def of_decibels(name: str) -> torch.Tensor:
        loss = functional.smooth_l1_loss(output[name], truth[name].nan_to_num() / 10, reduction="none", beta=0.3)
        return (loss * truth[name].isfinite()).mean()

    return {
        "levels": levels.mean(),
        "cleaning": 0.6 * cleaning.mean(),
        "voiced": 2 * of_odds("voiced"),
        "pause": 2 * of_odds("pause"),
        "music": 0.7 * of_odds("music"),
        "noise": 0.2 * of_decibels("noise"),
        "clarity": 0.25 * of_decibels("clarity"),
    }
